import java.nio.file.Files;
import java.nio.file.Path;
import java.util.*;
import java.util.concurrent.*;
import org.exist.storage.BrokerPool;
import org.exist.storage.DBBroker;
import org.exist.util.Configuration;
import org.exist.xquery.*;

/**
 * Runs queries on an embedded eXist-db, whose home is the folder that is the first argument. Each line of the
 * file steps.txt there names some query files, which are run at the same time. Each query prints one line.
 */
public class RunOnExist {
  public static void main(String[] args) throws Exception {
    Path home = Path.of(args[0]);
    BrokerPool.configure(1, 20, new Configuration(home.resolve("conf.xml").toString(), Optional.of(home)));
    BrokerPool pool = BrokerPool.getInstance();
    ExecutorService threads = Executors.newCachedThreadPool(task -> new Thread(null, task, "query", 1 << 27));
    for (String step : Files.readAllLines(home.resolve("steps.txt"))) {
      String[] files = step.split(" ");
      CyclicBarrier start = new CyclicBarrier(files.length);
      List<Callable<String>> queries = new ArrayList<>();
      for (String file : files) queries.add(() -> run(pool, home, Files.readString(home.resolve(file)), start));
      for (Future<String> result : threads.invokeAll(queries)) System.out.println("result " + result.get());
    }
    System.out.flush();
    Runtime.getRuntime().halt(0);
  }

  static String run(BrokerPool pool, Path home, String text, CyclicBarrier start) throws Exception {
    try (DBBroker broker = pool.get(Optional.of(pool.getSecurityManager().getSystemSubject()))) {
      XQueryContext context = new XQueryContext(pool);
      context.setModuleLoadPath(home.toString());
      CompiledXQuery query;
      try {
        query = pool.getXQueryService().compile(context, text);
      } finally {
        start.await();
      }
      return pool.getXQueryService().execute(broker, query, null).getStringValue().replace('\n', ' ');
    } catch (XPathException | RuntimeException | StackOverflowError fault) {
      fault.printStackTrace();
      return "failed: " + fault.toString().replace('\n', ' ');
    }
  }
}
