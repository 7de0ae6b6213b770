import java.nio.file.*;
import java.util.*;
import org.basex.core.Context;
import org.basex.core.cmd.CreateDB;
import org.basex.query.QueryProcessor;

/**
 * Stores a document as the database "bench", then runs queries in turns, as a server would run requests.
 * Usage: Timer DOCUMENT WARM-UPS RUNS QUERY... For each it prints the median milliseconds of parsing, those of
 * all the rest, and its result. Compiling counts, since BaseX evaluates what it can while it compiles.
 */
public class Timer {
  public static void main(String[] args) throws Exception {
    Context context = new Context();
    // Later versions keep white space by themselves, and have no such option.
    if (context.options.option("CHOP") != null) context.options.assign("CHOP", "false");
    new CreateDB("bench", args[0]).execute(context);
    int warmUps = Integer.parseInt(args[1]), runs = Integer.parseInt(args[2]), count = args.length - 3;
    double[][] parsing = new double[count][runs], running = new double[count][runs];
    String[] results = new String[count];
    for (int run = -warmUps; run < runs; run++) {
      for (int i = 0; i < count; i++) {
        String query = Files.readString(Path.of(args[i + 3]));
        long start = System.nanoTime(), parsed;
        try (QueryProcessor processor = new QueryProcessor(query, context)) {
          processor.parse();
          parsed = System.nanoTime();
          results[i] = processor.value().toString();
        }
        if (run < 0) continue;
        parsing[i][run] = (parsed - start) / 1e6;
        running[i][run] = (System.nanoTime() - parsed) / 1e6;
      }
    }
    for (int i = 0; i < count; i++) System.out.println(median(parsing[i]) + "\t" + median(running[i]) + "\t" + results[i]);
    context.close();
  }

  static double median(double[] times) {
    Arrays.sort(times);
    return times[times.length / 2];
  }
}
