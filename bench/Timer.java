import java.io.ByteArrayOutputStream;
import java.nio.file.*;
import java.util.*;
import org.basex.core.Context;
import org.basex.core.cmd.CreateDB;
import org.basex.core.cmd.XQuery;

/**
 * Stores a folder as the database "bench", then runs queries in turns, as a server would run requests.
 * Usage: Timer FOLDER WARM-UPS RUNS QUERY... For each it prints the median milliseconds from its text to its
 * serialised result, then the length of that result and a hash of it.
 */
public class Timer {
  public static void main(String[] args) throws Exception {
    Context context = new Context();
    // Later versions keep white space by themselves, and have no such option.
    if (context.options.option("CHOP") != null) context.options.assign("CHOP", "false");
    context.options.assign("UPDINDEX", "true");
    context.options.assign("SERIALIZER", "indent=no");
    new CreateDB("bench", args[0]).execute(context);
    int warmUps = Integer.parseInt(args[1]), runs = Integer.parseInt(args[2]), count = args.length - 3;
    double[][] times = new double[count][runs];
    String[] results = new String[count];
    for (int run = -warmUps; run < runs; run++) {
      for (int i = 0; i < count; i++) {
        String query = Files.readString(Path.of(args[i + 3]));
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        long start = System.nanoTime();
        new XQuery(query).execute(context, out);
        if (run >= 0) times[i][run] = (System.nanoTime() - start) / 1e6;
        if (run == runs - 1) results[i] = out.size() + "\t" + Arrays.hashCode(out.toByteArray());
      }
    }
    for (int i = 0; i < count; i++) System.out.println(median(times[i]) + "\t" + results[i]);
    context.close();
  }

  static double median(double[] times) {
    Arrays.sort(times);
    return times[times.length / 2];
  }
}
