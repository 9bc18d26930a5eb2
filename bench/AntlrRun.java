import java.nio.file.*;
import org.antlr.v4.runtime.*;

/** Scans a file with a generated lexer until it is warm. Prints the number of tokens, and the seconds of one more scan. */
public class AntlrRun {
  public static void main(String[] arguments) throws Exception {
    CharStream text = CharStreams.fromPath(Paths.get(arguments[1]));
    Lexer lexer = (Lexer) Class.forName(arguments[0]).getConstructor(CharStream.class).newInstance(text);
    // With a third argument it makes no object for a token, as `lexer.scanner` makes none.
    CommonToken only = new CommonToken(0);
    if (arguments.length > 2) lexer.setTokenFactory(new CommonTokenFactory() {
      public CommonToken create(org.antlr.v4.runtime.misc.Pair<TokenSource, CharStream> source, int type, String own, int channel, int start, int stop, int line, int column) {
        only.setType(type);
        return only;
      }
    });
    long tokens = 0, nanoseconds = 0;
    for (int round = 0; round < 12; round++) {
      lexer.reset();
      long start = System.nanoTime();
      for (tokens = 0; lexer.nextToken().getType() != Token.EOF; ) tokens++;
      nanoseconds = System.nanoTime() - start;
    }
    System.out.println(tokens + " " + nanoseconds / 1e9);
  }
}
