import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import org.basex.core.Context;
import org.basex.core.cmd.Close;
import org.basex.core.cmd.CreateDB;
import org.basex.core.cmd.Open;
import org.basex.core.cmd.Set;
import org.basex.query.QueryProcessor;
import org.basex.query.iter.Iter;
import org.basex.query.value.item.Item;
import org.basex.util.Prop;

/** Answers the requests that driver.go describes, with BaseX. */
public class BaseXDriver {
  static final Context context = new Context();
  static volatile Item sink; // keeps the loop over results from being optimised away

  static String load(String path) throws Exception {
    new Set("chop", false).execute(context);
    new Set("intparse", true).execute(context); // Java's parser drops white space that a DTD calls ignorable
    new Set("textindex", true).execute(context);
    new Set("attrindex", true).execute(context);
    new CreateDB("bench", path).execute(context);
    new Close().execute(context);
    new Open("bench").execute(context);
    return context.data().meta.dbSize() + " 0";
  }

  static String answer(String query) throws Exception {
    long items = 0, digest = 0;
    try (QueryProcessor processor = new QueryProcessor(query, context)) {
      for (Item item : processor.value()) {
        long hash = 0xcbf29ce484222325L;
        for (byte b : item.string(null)) hash = (hash ^ (b & 0xff)) * 0x100000001b3L;
        items++;
        digest += hash;
      }
    }
    return items + " " + Long.toUnsignedString(digest);
  }

  static void evaluate(String query) throws Exception {
    try (QueryProcessor processor = new QueryProcessor(query, context)) {
      Iter results = processor.iter();
      Item last = null;
      for (Item item; (item = results.next()) != null; ) last = item;
      sink = last;
    }
  }

  static String repeat(String argument) throws Exception {
    String[] fields = argument.split(" ", 2);
    long least = Long.parseLong(fields[0]), runs = 0, elapsed, start = System.nanoTime();
    do {
      evaluate(fields[1]);
      runs++;
    } while ((elapsed = System.nanoTime() - start) < least);
    return runs + " " + elapsed;
  }

  public static void main(String[] args) throws Exception {
    System.out.println("BaseX " + Prop.VERSION + " on Java " + Runtime.version().feature());
    BufferedReader in = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    for (String line; (line = in.readLine()) != null; ) {
      String[] request = line.split(" ", 2);
      try {
        System.out.println(switch (request[0]) {
          case "load" -> load(request[1]);
          case "answer" -> answer(request[1]);
          default -> repeat(request[1]);
        });
      } catch (Exception e) {
        System.out.println(e.toString().replaceAll("\\s+", " "));
      }
    }
    context.close();
  }
}
