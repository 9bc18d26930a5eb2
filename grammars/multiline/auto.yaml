name: multiline-auto
description: Which lines belong to a stack trace of Java, Python, Go, Node, .NET, PHP, Ruby or Rust, or to a record of PostgreSQL. The option multiline=auto uses it.
# Only the first token of each line counts, and its type says what becomes of the line:
#
#   START      It starts a record.
#   JOIN       It joins the record before it.
#   ATTACH     It opens a trace, and joins the record before it unless that has been written.
#   MAYBE      It joins if a JOIN follows within 32 lines. If none does, it starts a record.
#   REPORTED   A MAYBE after a lone line that the mode `report` matches, and otherwise a START.
#   OTHER      It is no part of the trace, as if no rule of the mode had matched.
#
# `next` is the mode for the next line of the same source. A line that no rule of its mode matches is tried in the main
# rules, and starts a record if none of those matches either. Blank lines are passed over.
definitions:
  indent: '[ \t]+'
  name: '[A-Za-z_$][\w$]*'
  failure: 'Exception|Error|Throwable|Failure|Fault'
  # java.io.IOException: closed      System.Net.Sockets.SocketException (111): refused
  qualified: '({name}\.)+([A-Z][\w$]*)?({failure})(\$[\w$]+|`\d\S*)?( \(\w+\))?(:( |$)|$)'
  # TypeError: x is not a function      Error [ERR_X]: failed
  unqualified: '(Uncaught )?([A-Z]\w*)?(Error|Exception)( \[\w+\])?(:( |$)|$)'
  # at a.Cart.pay(Cart.java:41)      at pay (/app/cart.js:4:1)      at /app/cart.js:4:1      at Cart.Pay() in …
  frame: '{indent}at ([^\s(]+\(.*\)|\S.* \(.*(:\d+|<anonymous>|native|index \d+)\)|(async )?[^\s\d].*:\d+:\d+|.*<anonymous>$)'
  traceback: 'Traceback \(most recent call last\):|{indent}\+ Exception Group Traceback '
  goroutine: 'goroutine \d+ (\S+ )*\[.*\]:$'
  goFunction: '[a-z][\w./-]*\.(\(\*?\w+(\[\.\.\.\])?\)\.)?([\w.]|\[\.\.\.\])+$'
  # [TypeError: fetch failed] {
  inBrackets: '\[([A-Z]\w*)?(Error|Exception)( \[\w+\])?(: .*)?\] \{$'
  rubyPlace: '[^\s:]+:\d+:in [`'']'
  postgresPrefix: '\d{4}-\d\d-\d\d \d\d:\d\d:\d\d[^"\r\n]*?[ :]'
  # How a logger's own lines start. Such a line is never taken for a part of an exception's message.
  level: 'TRACE|DEBUG|INFO|NOTICE|WARN|WARNING|ERROR|SEVERE|CRITICAL|FATAL'
  logged: '\[?(\d+[-/.:]\d+[-/.:]\d|[A-Z][a-z]{2} [ \d]?\d[ ,]|({level})\b)|[IWEF]\d{4} |(time|ts|level)=|\{"|<\d+>'
  opening: '{qualified}|{unqualified}|{traceback}|Exception in thread "|Unhandled [Ee]xception|panic: |fatal error: '

rules:
  - { type: ATTACH, pattern: '{qualified}', next: message }
  - { type: REPORTED, pattern: '{unqualified}', next: message }
  - { type: START, pattern: 'Exception in thread "[^"]*" \S|Unhandled [Ee]xception[.:]', next: message }
  # Tomcat indents the whole trace.
  - { type: JOIN, pattern: '\t{qualified}', next: message }
  - { type: ATTACH, pattern: '{inBrackets}', next: properties }
  - { include: anyFrame }
  # Only a frame tells an exception with any other name, or a function as zap lists it, from a line of the log.
  - { type: MAYBE, pattern: '({name}\.){2,}[A-Z][\w$]*(: |$)', next: anyFrame }
  - { type: MAYBE, pattern: '{goFunction}', next: goFile }

  - { type: ATTACH, pattern: 'Traceback \(most recent call last\):|Stack \(most recent call last\):', next: python }
  - { type: ATTACH, pattern: '{indent}\+ Exception Group Traceback ', next: pythonGroup }
  - { type: JOIN, pattern: '  File ".*", line \d+', next: python }

  - { type: START, pattern: 'panic: |fatal error: |SIG[A-Z]+: |runtime: goroutine stack exceeds ', next: goMessage }
  - { type: ATTACH, pattern: '{goroutine}', next: go }

  # Node shows the place of an uncaught error, then that line of the source and a caret.
  - { type: START, pattern: '(/|[A-Z]:\\|file://|node:)\S*:\d+$', next: nodeSource }
  # .NET's console logger indents all that follows its first line.
  - { type: START, pattern: '(trce|dbug|info|warn|fail|crit): \S+\[\d+\]$', next: indented }

  # java.util.logging has the time and the source in one line, and the level and the message in the next.
  - { type: START, pattern: '[A-Z][a-z]{2} \d\d?, \d{4} \d\d?:\d\d:\d\d[ \u202f][AP]M [\w.$]+( [\w$<>]+)?$', next: javaLevel }

  - { type: ATTACH, pattern: '(PHP )?Stack trace:$|\[[^\]\r\n]+\] PHP Stack trace:$|\[stacktrace\]$', next: php }
  - { type: JOIN, pattern: '#0 (\S.*\(\d+\): |\[internal function\]: |\{main\})', next: php }

  - { type: START, pattern: '{rubyPlace}.*\([A-Z][\w:]*\)$', next: rubyMessage }
  - { type: JOIN, pattern: '{indent}from {rubyPlace}', next: ruby }
  # A logger lists the places without "from".
  - { type: JOIN, pattern: '[ \t]*{rubyPlace}[^()\r\n]*''$', next: ruby }

  - { type: START, pattern: 'thread ''[^''\r\n]*''( \(\d+\))? panicked at .*:\d+:\d+:$', next: rustMessage }
  - { type: START, pattern: 'thread ''[^''\r\n]*'' panicked at ''', next: rust }
  - { type: ATTACH, pattern: '[Ss]tack backtrace:$', next: rust }

  - { type: JOIN, pattern: '{postgresPrefix}(DETAIL|HINT|QUERY|CONTEXT|LOCATION|STATEMENT):  ', next: postgres }
  - { type: START, pattern: '{postgresPrefix}(LOG|NOTICE|WARNING|ERROR|FATAL|PANIC):  ', next: postgres }

modes:
  report:
    - { type: START, pattern: '.*\b(error|err|fatal|severe|critical|warn|warning|failed|exception|unhandled|uncaught)\b', ignoreCase: true }

  # Java, Node and .NET
  anyFrame:
    - { type: JOIN, pattern: '{frame}', next: frames }
    # Some shippers trim the indent, and .NET translates the "at".
    - { type: JOIN, pattern: 'at [\w$./<>]+\((\w+\.\w+:\d+|Native Method|Unknown Source)\)', next: frames }
    - { type: JOIN, pattern: '   (bei|en|em|à|в|在|場所) [^\s(.]+\.[^\s(]+\(.*\)', next: frames }
    - { type: JOIN, pattern: '{frame}.* \{$', next: properties }
    - { type: JOIN, pattern: '{indent}\.\.\. \d+ (more|common frames omitted|lines matching cause)', next: frames }
    - { type: JOIN, pattern: '[ \t]*(Caused by|Wrapped by|Suppressed): ({name}\.)+{name}(:|$)', next: message }
    - { type: JOIN, pattern: '{indent}---> (\(Inner Exception|({name}\.)+{name}[: ])', next: message }
    - { type: JOIN, pattern: '[ \t]*--- End of (inner exception )?stack trace', next: frames }
  message:
    - { include: anyFrame }
    - { type: START, pattern: '{qualified}', next: message }
    - { include: freeText }
  freeText:
    # Any line, unless a longer token matches.
    - { type: MAYBE, pattern: '.' }
    - { type: OTHER, pattern: '{logged}|{opening}' }
  frames:
    - { include: anyFrame }
    - { type: JOIN, pattern: '{indent}(at \S|\.\.\. |\[CIRCULAR REFERENCE)|[ \t]*<---$|Node\.js v\d' }
    - { type: JOIN, pattern: '\.\.\. \d+ (more|common frames omitted)$|ClientConnectionId:|Error Number:\d' }
    - { type: JOIN, pattern: '[ \t]*(Caused by|Suppressed): | ?---> ', next: message }
    - { type: START, pattern: '{qualified}', next: message }
  properties:
    - { type: JOIN, pattern: '{indent}' }
    - { type: JOIN, pattern: '\}$', next: frames }
  nodeSource:
    - { type: MAYBE, pattern: '.', next: nodeCaret }
  nodeCaret:
    - { type: JOIN, pattern: '[ \t]*\^+$', next: nodeThrown }
  nodeThrown:
    - { type: JOIN, pattern: '{unqualified}', next: message }
    - { type: JOIN, pattern: 'Node\.js v\d', next: main }
    - { include: anyFrame }
    - { type: MAYBE, pattern: '.' }
    - { type: OTHER, pattern: '{logged}' }
  indented:
    - { type: JOIN, pattern: ' {6}' }

  javaLevel:
    - { type: JOIN, pattern: '[\p{Lu}]{4,}: ', next: main }

  php:
    - { type: JOIN, pattern: '#\d+ |  thrown in |(\[[^\]\r\n]+\] )?PHP +\d+\. |Stack trace:$|"\} *(\[\])?$|\[previous exception\] |\[stacktrace\]$' }
    - { type: JOIN, pattern: 'Next [A-Z\\][\w\\]*(: | in )' }

  rubyMessage:
    - { include: rubyPlaces }
    - { type: START, pattern: '{rubyPlace}.*\([A-Z][\w:]*\)$' }
    - { include: freeText }
  ruby:
    - { include: rubyPlaces }
    # The cause of an exception follows its last place.
    - { type: JOIN, pattern: '{rubyPlace}.*\([A-Z][\w:]*\)$', next: rubyMessage }
  rubyPlaces:
    - { type: JOIN, pattern: '{indent}(from {rubyPlace}|\.\.\. \d+ levels|\^+$)|Did you mean\?|[ \t]*{rubyPlace}[^()\r\n]*''$', next: ruby }

  rustMessage:
    - { include: rust }
    - { type: JOIN, pattern: '.', next: rust }
    - { type: OTHER, pattern: '{logged}|thread ''' }
  rust:
    - { type: JOIN, pattern: '[Ss]tack backtrace:$|note: ([Rr]un with|Some details)| +\d+: | +at \S| +(left|right): |Caused by:$', next: rust }

  # The further lines of a statement start with a tab.
  postgres:
    - { type: JOIN, pattern: '\t' }

  python:
    - { type: JOIN, pattern: '{indent}' }
    - { type: JOIN, pattern: '({name}\.|<locals>\.)*{name}(: |:?$)', except: '({level}):? ?', next: pythonRaised }
  # No frame follows the last exception, so further lines of its message are known by their form.
  pythonRaised:
    - { type: JOIN, pattern: '(  |\t)[ \t]*\S|(DETAIL|HINT|CONTEXT|LINE \d+): ' }
    - { include: afterPythonMessage }
    - { type: MAYBE, pattern: '{name}(\.\w+)*$' }
    - { type: MAYBE, pattern: '.', next: pythonMessage }
  pythonMessage:
    - { include: afterPythonMessage }
    - { type: MAYBE, pattern: '.' }
  afterPythonMessage:
    - { include: pythonChain }
    - { type: JOIN, pattern: '\[(SQL|parameters): |\(Background on this error' }
    - { type: START, pattern: 'Traceback \(most recent call last\):', next: python }
    - { type: OTHER, pattern: '{logged}|{opening}' }
  pythonGroup:
    - { type: JOIN, pattern: '{indent}[|+]' }
    - { include: pythonChain }
  pythonChain:
    - type: JOIN
      literal:
        - 'During handling of the above exception, another exception occurred:'
        - 'The above exception was the direct cause of the following exception:'
      next: main

  goFile:
    - { type: JOIN, pattern: '\t\S+\.(go|s):\d+$', next: main }
  goMessage:
    - { type: JOIN, pattern: '{goroutine}|runtime stack:$', next: go }
    - { type: JOIN, pattern: '\tpanic: |\[signal |PC=0x|runtime: sp=|fatal error: stack overflow' }
    - { include: freeText }
  go:
    - { type: JOIN, pattern: '{goroutine}|\t\S|created by \S|\.\.\..* frames elided|\[originating from |[a-z]\w{1,5} +0x[\da-f]+$' }
    # A function is followed by its file.
    - { type: MAYBE, pattern: '\S+\(.*\)$' }
    - { type: JOIN, pattern: 'exit status \d+$', next: main }
