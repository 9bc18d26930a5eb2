import java.io.*;
import java.nio.charset.StandardCharsets;
import java.nio.file.*;
import java.util.*;
import org.antlr.v4.Tool;
import org.antlr.v4.runtime.*;
import org.antlr.v4.tool.*;

/**
 * Prints ANTLR's tokens. Each line of the input is a .g4 file and files of text, with tabs between them. Each line of the
 * output is JSON: null if ANTLR refuses the grammar, or else for each text its tokens as [type, start, end, channel], up to
 * the first error, which is [null, start]; or null, for a popMode with nothing pushed.
 */
public class AntlrOracle {
  public static void main(String[] arguments) throws IOException {
    BufferedReader in = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    for (String line; (line = in.readLine()) != null; ) {
      String[] paths = line.split("\t");
      Grammar grammar = load(paths[0]);
      List<List<String>> texts = new ArrayList<>();
      for (int index = 1; grammar != null && index < paths.length; index++) texts.add(scan(grammar, paths[index]));
      System.out.println(grammar == null ? "null" : texts);
    }
  }

  static Grammar load(String path) {
    Tool tool = new Tool(new String[] {"-encoding", "UTF-8", "-lib", new File(path).getParent()});
    tool.addListener(new DefaultToolListener(tool) {
      public void info(String message) {}
      public void warning(ANTLRMessage message) {}
      public void error(ANTLRMessage message) {}
    });
    try {
      Grammar grammar = tool.loadGrammar(path);
      Grammar lexer = grammar.isCombined() ? grammar.implicitLexer : grammar;
      return tool.getNumErrors() > 0 || lexer == null || !lexer.isLexer() ? null : lexer;
    } catch (RuntimeException | StackOverflowError error) {
      return null;
    }
  }

  static List<String> scan(Grammar grammar, String path) throws IOException {
    CharStream text = CharStreams.fromString(new String(Files.readAllBytes(Paths.get(path)), StandardCharsets.UTF_8));
    LexerInterpreter made = grammar.createLexerInterpreter(text);
    // An empty match that changes nothing would be made for ever.
    int[] matchesLeft = {20 * text.size() + 100};
    made.setInterpreter(new org.antlr.v4.runtime.atn.LexerATNSimulator(
        made, made.getATN(), made.getInterpreter().decisionToDFA, new org.antlr.v4.runtime.atn.PredictionContextCache()) {
      public int match(CharStream input, int mode) {
        if (matchesLeft[0]-- == 0) throw new IllegalStateException();
        return super.match(input, mode);
      }
    });
    made.removeErrorListeners();
    made.addErrorListener(new BaseErrorListener() {
      public void syntaxError(Recognizer<?, ?> lexer, Object symbol, int line, int column, String message, RecognitionException cause) {
        throw new IllegalStateException();
      }
    });
    List<String> tokens = new ArrayList<>();
    int start = 0;
    try {
      for (Token token = made.nextToken(); ; token = made.nextToken()) {
        start = token.getStartIndex();
        if (token.getType() == Token.EOF && start >= text.size()) return tokens;
        // A token that `more` has left open.
        if (token.getType() == Token.EOF) throw new IllegalStateException();
        String type = made.getVocabulary().getSymbolicName(token.getType());
        if (type == null) type = made.getVocabulary().getLiteralName(token.getType());
        String channel = grammar.channelValueToNameList.size() > token.getChannel() ? grammar.channelValueToNameList.get(token.getChannel()) : null;
        if (channel == null) channel = token.getChannel() == Token.HIDDEN_CHANNEL ? "HIDDEN" : "" + token.getChannel();
        tokens.add(String.format("[%s,%d,%d,%s]", quoted(type), start, token.getStopIndex() + 1, quoted(channel)));
      }
    } catch (IllegalStateException error) {
      tokens.add("[null," + made._tokenStartCharIndex + "]");
    } catch (EmptyStackException error) {
      tokens.add("null");
    }
    return tokens;
  }

  static String quoted(String text) {
    StringBuilder json = new StringBuilder("\"");
    for (char unit : String.valueOf(text).toCharArray()) json.append(unit < ' ' || unit > '~' || unit == '"' || unit == '\\' ? String.format("\\u%04x", (int) unit) : "" + unit);
    return json + "\"";
  }
}
