// grammars/multiline/auto.yaml, on traces as the languages print them.
import { describe, expect, test } from 'vitest';
import { enrich } from './support.js';

const BEFORE = '2025-04-01 08:00:00 INFO before';
const REPORT = '2025-04-01 08:00:01 ERROR failed';
const AFTER = ['2025-04-01 08:00:02 INFO after', 'plain words'];

/** Each is one record. */
const TRACES = {
  'Java, with causes': `${REPORT}
java.lang.IllegalStateException: empty
\tat a.Cart.pay(Cart.java:41) ~[app.jar:1.0]
\tat java.base/java.lang.Thread.run(Unknown Source)
\tSuppressed: java.io.IOException: close
\t\tat a.Db.close(Db.java:3)
\t\t... 2 more
Caused by: a.Db$Gone: no
second line
\tat a.Db.<init>(Db.java:9)
\t... 12 common frames omitted`,
  'Java, with a message of several lines': `${REPORT}
org.postgresql.util.PSQLException: ERROR: duplicate key
  Detail: Key (id)=(1) already exists.

Hint: none
\tat a.Db.run(Db.java:9)`,
  'Java, with a name that does not say exception': `${REPORT}
com.example.OutOfStock: none
\tat a.Cart.pay(Cart.java:41)
Wrapped by: a.CartException: x
\tat a.Shop.run(Unknown Source)`,
  'Java, with its indents trimmed': `${REPORT}
java.lang.NullPointerException
at a.Cart.pay(Cart.java:41)
... 2 more`,
  '.NET, translated and with the notes of SqlClient': `${REPORT}
Microsoft.Data.SqlClient.SqlException (0x80131904): failed
   bei Shop.Cart.Pay() in Cart.cs:Zeile 4.
ClientConnectionId:1-2
Error Number:2,State:0,Class:20`,
  'Go, as zap writes it': `${REPORT}
example.com/shop.(*Cart).Pay
\t/app/cart.go:12
runtime.main
\t/usr/go/proc.go:250`,
  'Python, with details after the last exception': `${REPORT}
Traceback (most recent call last):
  File "a.py", line 3, in <module>
psycopg2.errors.UniqueViolation: duplicate key
DETAIL:  Key (id)=(1) already exists.`,
  'Python, with fields after the last exception': `${REPORT}
Traceback (most recent call last):
  File "a.py", line 3, in <module>
pydantic.ValidationError: 2 validation errors for User
name
  Field required
address.zip
  Field required`,
  'Java, uncaught': `Exception in thread "main" java.lang.Error: x
\tat Main.main(Main.java:1)`,
  'Python, chained': `${REPORT}
Traceback (most recent call last):
  File "a.py", line 3, in <module>
    1/0
    ~^~
ZeroDivisionError: division
by zero

The above exception was the direct cause of the following exception:

Traceback (most recent call last):
  File "a.py", line 4, in <module>
requests.exceptions.Timeout

During handling of the above exception, another exception occurred:

  + Exception Group Traceback (most recent call last):
  |   File "a.py", line 5, in <module>
  | ExceptionGroup: g (1 sub-exception)
  +-+---------------- 1 ----------------
    | KeyError: 1
    +------------------------------------`,
  'Python, interrupted': `${REPORT}
Traceback (most recent call last):
  File "a.py", line 3, in <module>
KeyboardInterrupt`,
  'Go, a panic': `panic: runtime error: invalid memory address [recovered]
\tpanic: again
[signal SIGSEGV: segmentation violation code=0x1 addr=0x0 pc=0x47]

goroutine 1 [running]:
panic({0x4a, 0x5b})
\t/usr/local/go/src/runtime/panic.go:770 +0x132
main.(*Cart).Pay(...)
\t/app/main.go:9

goroutine 7 [chan receive, 2 minutes]:
main.wait()
\t/app/main.go:20 +0x1d
created by main.main in goroutine 1
\t/app/main.go:12 +0x25
exit status 2`,
  'Go, with generics': `panic: no cart

goroutine 1 [running]:
main.(*Box[...]).Pay(0x70?, 0x0?)
\t/app/a.go:4 +0x25
main.Map[...](0xaa24da6e1e0?)
\t/app/a.go:6 +0x25`,
  'Ruby, with a cause': `a.rb:2:in \`rescue in <main>': failed (RuntimeError)
\tfrom a.rb:2:in \`<main>'
a.rb:1:in \`pay': no cart (ArgumentError)
\tfrom a.rb:2:in \`<main>'`,
  PHP: `PHP Fatal error:  Uncaught Exception: gone in /app/a.php:1
Stack trace:
#0 /app/a.php(1): pay()
#1 {main}

Next RuntimeException: no cart in /app/a.php:1
Stack trace:
#0 {main}
  thrown in /app/a.php on line 1`,
  Rust: `thread 'main' (23425) panicked at a.rs:1:45:
no cart
stack backtrace:
   0: core::option::expect_failed
             at /rustc/library/core/src/option.rs:2245:5
   1: a::main
note: Some details are omitted, run with \`RUST_BACKTRACE=full\` for a verbose backtrace.`,
  'java.util.logging': `Apr 01, 2025 8:00:01 AM A main
SEVERE: failed
java.lang.IllegalStateException: no cart
\tat A.main(A.java:1)`,
  Tomcat: `01-Apr-2025 08:00:01.120 SEVERE [main] org.apache.catalina.core.StandardContext.listenerStart Exception sending event
\tjava.lang.IllegalStateException: no cart
\t\tat a.Cart.pay(Cart.java:41)
\tCaused by: java.io.IOException: close
\t\t... 2 more`,
  'Node, with a cause': `Error: failed
    at Object.<anonymous> (/app/a.js:1:15)
    ... 4 lines matching cause stack trace ...
    at node:internal/main/run_main_module:28:49 {
  [cause]: TypeError: no cart
      at Object.<anonymous> (/app/a.js:1:41)
}`,
  "PostgreSQL's statement": `2025-04-01 08:00:01.120 UTC [812] ERROR:  relation "carts" does not exist at character 15
2025-04-01 08:00:01.120 UTC [812] STATEMENT:  select *
\tfrom carts`,
  'Go, a panic in a handler': `2025/04/01 08:00:00 http: panic serving 192.0.2.1:80: x
goroutine 6 [running]:
net/http.(*conn).serve.func1()
\t/usr/local/go/src/net/http/server.go:1868 +0xb9`,
  'Node, uncaught': `/app/t.js:1
throw e
^

Error: a
b
    at Object.<anonymous> (/app/t.js:1:9)
    ... 4 lines matching cause stack trace ...
    at node:internal/main/run_main_module:28:49 {
  code: 'X',
  [cause]: TypeError: c
      at Object.<anonymous> (/app/t.js:1:33)
}

Node.js v20.20.2`,
  'Node, printed': `TypeError: x is not a function
    at new Promise (<anonymous>)
    at async Promise.all (index 0)`,
  'Node, after a report': `${REPORT}
Error [ERR_X]: no
    at /app/t.js:1:9`,
  '.NET': `Unhandled exception. System.AggregateException: One or more errors occurred. (a)
 ---> System.Exception: a
   at Shop.Cart.Pay(Int32 id) in C:\\src\\Cart.cs:line 6
--- End of stack trace from previous location ---
   at Program.<Main>$(String[] args)
   --- End of inner exception stack trace ---
 ---> (Inner Exception #1) System.Exception: b
   at Shop.Cart.Pay()<---`,
  ".NET's console logger": `fail: Shop.Cart[1]
      Could not pay
      System.Exception: a
         at Shop.Cart.Pay()`,
};

const recordsOf = async (lines, end = '\n') =>
  (await enrich(lines.join('\n').replaceAll('\n', end), { multiline: 'auto', include: '' })).map(
    ({ message }) => message,
  );

describe.each(Object.entries(TRACES))('%s', (own, trace) => {
  test('is one record between ordinary lines', async () => {
    const records = [BEFORE, trace, ...AFTER];
    expect(await recordsOf(records)).toEqual(records);
    expect(await recordsOf(records, '\r\n')).toEqual(records);
  });

  test('is kept apart from every trace that follows', async () => {
    // Ruby prints a cause just as it prints the next exception.
    const others = Object.entries(TRACES).filter(([name]) => !(name === own && name.startsWith('Ruby')));
    const records = others.flatMap(([, other]) => [trace, other]);
    expect(await recordsOf(records)).toEqual(records);
  });

  test('is one record in JSON that has a record for each line, blank ones too', async () => {
    const body = [BEFORE, ...trace.split('\n'), ...AFTER].map((log) => JSON.stringify({ log })).join('\n');
    const records = await enrich(body, { multiline: 'auto', input: 'ndjson' });
    expect(records.map(({ log }) => log)).toEqual([BEFORE, trace, ...AFTER]);
  });
});

test('ordinary lines are not joined, however much they look like a trace', async () => {
  const lines = [
    REPORT,
    'Error: no such file',
    'Error: no such file',
    '  indented',
    '\tat noon (or later) we stop',
    '    at 10:30:00',
    'Caused by: the weather',
    'main.run()',
    '}',
    '/etc/hosts:12',
    'next',
    'ValueError: x',
    'goroutine 5 started',
    'panic: at the disco',
    ...Array.from({ length: 100 }, (_, n) => `line ${n}`),
  ];
  expect(await recordsOf(lines)).toEqual(lines);
});

test('a trace that comes right after lines that were undecided finds its first line', async () => {
  const first = TRACES['Python, interrupted'];
  const records = [first, 'one', first.replace(REPORT, 'two')];
  expect(await recordsOf(records)).toEqual(records);
});
