import java.io.StringReader;
import java.nio.file.Files;
import java.nio.file.Path;
import javax.xml.transform.stream.StreamSource;
import net.sf.saxon.s9api.*;

/**
 * Runs many main modules in one process, which Saxon's command line can't. The first argument is a query that
 * lists the jobs, as maps with a query and a document. The second shows a job's $result or $error as a line.
 */
public class RunOnSaxon {
  public static void main(String[] args) throws Exception {
    Processor processor = new Processor(false);
    XQueryCompiler compiler = processor.newXQueryCompiler();
    compiler.setErrorReporter(error -> {});
    XQueryExecutable show = compiler.compile(Path.of(args[1]).toFile());
    for (XdmItem item : compiler.compile(Path.of(args[0]).toFile()).load()) {
      XdmMap job = (XdmMap) item;
      XdmValue result = XdmEmptySequence.getInstance();
      String error = "";
      try {
        XQueryEvaluator query = compiler.compile(Files.readString(Path.of(text(job, "file")))).load();
        query.setErrorReporter(each -> {});
        query.setSource(new StreamSource(new StringReader(text(job, "document"))));
        result = query.evaluate();
      } catch (SaxonApiException fault) {
        QName code = fault.getErrorCode();
        boolean isRefusal = code != null && code.getNamespace().equals("urn:polc:error");
        error = isRefusal ? code.getLocalName() : code + " " + fault.getMessage();
      }
      XQueryEvaluator line = show.load();
      line.setExternalVariable(new QName("job"), job);
      line.setExternalVariable(new QName("result"), result);
      line.setExternalVariable(new QName("error"), new XdmAtomicValue(error));
      System.out.println(line.evaluateSingle().getStringValue());
    }
  }

  static String text(XdmMap job, String key) {
    return job.get(key).itemAt(0).getStringValue();
  }
}
