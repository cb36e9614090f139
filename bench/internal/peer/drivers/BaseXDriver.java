import java.io.BufferedReader;
import java.io.InputStreamReader;
import java.nio.charset.StandardCharsets;
import java.util.Timer;
import java.util.TimerTask;
import java.util.function.Consumer;
import org.basex.core.Context;
import org.basex.core.cmd.Close;
import org.basex.core.cmd.CreateDB;
import org.basex.core.cmd.Open;
import org.basex.core.cmd.Set;
import org.basex.io.serial.SerializerMode;
import org.basex.query.QueryProcessor;
import org.basex.query.iter.Iter;
import org.basex.query.value.item.Item;
import org.basex.util.Prop;

/** Answers the requests that driver.go describes, with BaseX. */
public class BaseXDriver {
  static final Context context = new Context();
  static final Timer timer = new Timer(true);
  static volatile long sink; // keeps the loop over results from being optimised away
  static volatile QueryProcessor running;
  static volatile boolean late;
  static boolean markup;
  static long limit = 3600_000_000_000L;

  static String load(String path) throws Exception {
    new Set("chop", false).execute(context);
    new Set("intparse", true).execute(context); // Java's parser drops white space that a DTD calls ignorable
    new Set("createfilter", "*").execute(context);
    new Set("textindex", true).execute(context);
    new Set("attrindex", true).execute(context);
    new CreateDB("bench", path).execute(context);
    new Close().execute(context);
    new Open("bench").execute(context);
    return context.data().meta.dbSize() + " 0 0";
  }

  static void evaluate(String query, Consumer<byte[]> read) throws Exception {
    try (QueryProcessor processor = new QueryProcessor(query, context)) {
      running = processor;
      Iter results = processor.iter();
      for (Item item; !late && (item = results.next()) != null; )
        read.accept(markup ? item.serialize(SerializerMode.NOINDENT.get()).finish() : item.string(null));
    }
    if (late) throw new InterruptedException();
  }

  static String answer(String query) throws Exception {
    long[] a = new long[3];
    evaluate(query, text -> {
      long hash = 0xcbf29ce484222325L;
      for (byte b : text) hash = (hash ^ (b & 0xff)) * 0x100000001b3L;
      a[0]++;
      a[1] += hash;
      a[2] = a[2] * 31 + hash;
    });
    return a[0] + " " + Long.toUnsignedString(a[1]) + " " + Long.toUnsignedString(a[2]);
  }

  static String repeat(long least, String query) throws Exception {
    long runs = 0, elapsed, start = System.nanoTime();
    long[] bytes = new long[1];
    do {
      evaluate(query, text -> bytes[0] += text.length);
      runs++;
    } while ((elapsed = System.nanoTime() - start) < least);
    sink = bytes[0];
    return runs + " " + elapsed + " 0";
  }

  static String serve(String verb, String setting, String query) throws Exception {
    if (verb.equals("load")) return load(setting);
    if (verb.equals("read")) {
      markup = setting.equals("markup");
      return "0 0 0";
    }
    if (verb.equals("limit")) {
      limit = Long.parseLong(setting);
      return "0 0 0";
    }
    TimerTask alarm = new TimerTask() {
      public void run() {
        late = true;
        running.stop();
      }
    };
    timer.schedule(alarm, limit / 1_000_000);
    try {
      return verb.equals("answer") ? answer(query) : repeat(Long.parseLong(setting), query);
    } finally {
      alarm.cancel();
    }
  }

  public static void main(String[] args) throws Exception {
    System.out.println("BaseX " + Prop.VERSION + " on Java " + Runtime.version().feature());
    BufferedReader in = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    for (String line; (line = in.readLine()) != null; ) {
      String[] request = line.split("\t", 3);
      late = false;
      try {
        System.out.println(serve(request[0], request[1], request[2]));
      } catch (Exception e) {
        System.out.println(late ? "timeout" : e.toString().replaceAll("\\s+", " "));
      }
    }
    context.close();
  }
}
