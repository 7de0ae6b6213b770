import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import javax.xml.parsers.DocumentBuilder;
import javax.xml.parsers.DocumentBuilderFactory;
import org.xml.sax.SAXException;

/** Writes the text of each document in a folder beside it, unless Java's parser can't read the document. */
public class ReadText {
  public static void main(String[] args) throws Exception {
    DocumentBuilder parser = DocumentBuilderFactory.newInstance().newDocumentBuilder();
    for (File file : new File(args[0]).listFiles()) {
      try {
        Files.writeString(Path.of(file + ".txt"), parser.parse(file).getDocumentElement().getTextContent());
      } catch (SAXException | java.io.IOException fault) {
        System.err.println(file + ": " + fault);
      }
    }
  }
}
