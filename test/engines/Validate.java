import com.thaiopensource.util.PropertyMapBuilder;
import com.thaiopensource.validate.ValidateProperty;
import com.thaiopensource.validate.ValidationDriver;
import com.thaiopensource.validate.prop.rng.RngProperty;
import com.thaiopensource.validate.rng.CompactSchemaReader;
import java.io.File;
import java.io.StringReader;
import java.net.URLDecoder;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import javax.xml.transform.stream.StreamSource;
import javax.xml.validation.SchemaFactory;
import javax.xml.validation.Validator;
import org.xml.sax.InputSource;
import org.xml.sax.SAXParseException;
import org.xml.sax.helpers.DefaultHandler;

/**
 * Validates with Jing, or for XML Schema with the JDK. Each line of the given file is a schema's path after "S",
 * or a URL-encoded document after "D". For each it prints one line: what is wrong, with tabs between.
 */
public class Validate {
  static final List<String> errors = new ArrayList<>();

  static final DefaultHandler collector = new DefaultHandler() {
    @Override
    public void error(SAXParseException error) {
      errors.add(error.getMessage().replaceAll("\\s+", " "));
    }
  };

  interface Check {
    void run(String document) throws Exception;
  }

  static Check load(String file) throws Exception {
    if (file.endsWith(".xsd")) {
      Validator validator = SchemaFactory.newDefaultInstance().newSchema(new File(file)).newValidator();
      validator.setErrorHandler(collector);
      return document -> validator.validate(new StreamSource(new StringReader(document)));
    }
    PropertyMapBuilder properties = new PropertyMapBuilder();
    properties.put(ValidateProperty.ERROR_HANDLER, collector);
    RngProperty.CHECK_ID_IDREF.add(properties);
    ValidationDriver driver =
        new ValidationDriver(properties.toPropertyMap(), file.endsWith(".rnc") ? CompactSchemaReader.getInstance() : null);
    if (!driver.loadSchema(ValidationDriver.fileInputSource(file))) throw new Exception("The schema is wrong.");
    return document -> driver.validate(new InputSource(new StringReader(document)));
  }

  public static void main(String[] arguments) throws Exception {
    Check check = null;
    for (String line : Files.readAllLines(Path.of(arguments[0]))) {
      errors.clear();
      try {
        if (line.startsWith("S")) {
          check = null;
          check = load(line.substring(1));
        } else check.run(URLDecoder.decode(line.substring(1), StandardCharsets.UTF_8));
      } catch (Exception error) {
        errors.add(String.valueOf(error).replaceAll("\\s+", " "));
      }
      System.out.println("=" + String.join("\t", errors));
    }
  }
}
