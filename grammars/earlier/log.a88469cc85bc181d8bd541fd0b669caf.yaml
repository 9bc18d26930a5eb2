name: log
description: Any line of a log. What tends to change from one line to the next is variable, so the rest is its template.
definitions:
  # Alphabets that put spaces between words. In other scripts an address may touch the text, so they are kept apart.
  letter: '[A-Za-z\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u07ff]'
  wordPart: '{letter}|[\d_]'
  word: '{wordPart}+(-+{wordPart}+)*'
  name: '{word}(\.{word})*'
  hex: '[0-9A-Fa-f]'

  month: 'Jan|Feb|Mar|Apr|May|Jun|Jul|Aug|Sep|Oct|Nov|Dec'
  weekday: 'Mon|Tue|Wed|Thu|Fri|Sat|Sun'
  # The look-ahead keeps a comma from taking the start of an address.
  time: '\d\d?:\d\d:\d\d(\.\d+|[,:](\d{3})+(?![\d.]))?'
  zoneName: 'UTC|GMT|[ECMP][SD]T|[CEW]ES?T|[BIJK]ST'
  zone: 'Z| ?[+-]\d\d:?\d\d|[+-]\d\d| ({zoneName}|[AP]M)\b'
  yearFirst: '\d{4}(-\d\d-|\.\d\d\.)\d\d|\d{4}/\d\d?/\d\d?'
  date: '{yearFirst}|\d\d?/\d\d?/\d{4}|\d\d\.\d\d\.\d{4}|\d\d?[-/ ]{month}[-/ ]\d{4}'
  # These could be other things, so they count only before a time.
  partialDate: '\d\d/\d\d/\d\d|\d\d[-./]\d\d|{month} [ \d]?\d(,? \d{4})?'
  dateAndTime: '({date}[T :_-]|{partialDate} |{weekday}, \d\d? {month} \d{4} ){time}{zone}?'
  ctime: '{weekday} {month} [ \d]?\d {time}( {zoneName})?( \d{4})?'
  # Rough, since this grammar is close to the size at which the fastest tables end.
  withYear: '20\d\d [A-Z][a-z][a-z] [ \d]+:[\d:.]*\d|{month} [ \d]\d \d\d:[\d:.]+ 20\d\d'
  compact: '\d{8}(T\d{6}(\.\d+)?Z?|[ -]{time})'
  timestamp: '{dateAndTime}|{ctime}|{compact}|{yearFirst}[T ]\d\d:\d\dZ?|{date}|{time}'

  octet: '25[0-5]|2[0-4]\d|[01]?\d\d?'
  ipv4: '{octet}(\.{octet}){3}'
  group: '{hex}{1,4}'
  groups: '{group}(:{group})*'
  # Groups around :: are not counted: that would take many states, and only reject what is meant as an address.
  ipv6: '({group}:){6}({group}:{group}|{ipv4})|{groups}::({groups}|({group}:)*{ipv4})?|::({groups}|({group}:)*{ipv4})'
  # After a letter, only what starts like a routable address: Type::add is a name.
  ipv6Start: '(?<![A-Za-z0-9])|(?=[\dFf])'
  topLevel: '[a-z]{2}|com|net|org|edu|gov|mil|info|biz|dev|app|cloud|arpa|local|localdomain|internal|lan|svc|test|example'

  decimal: '\d+(\.\d+)?'
  size: '[kKMGTP]i?[Bb]|B'
  duration: '[nuµμm]?s|sec|min'
  unit: '{size}(/s|ps)?|{duration}|[kMG]?Hz'
  unitWord: 'bytes?|(m|milli)?sec(ond)?s?|min(ute)?s?|hours?|days?'

  fileName: '({wordPart}|[.~+@%$*-])*({wordPart}|[~+*])'
  directory: '({wordPart}|[.~+@%$*=-])*'
  query: '\?[^\x00-\x20"''<>]*[\w=/%&-]'
rules:
  - { type: NEWLINE, pattern: '\r\n|\n|\r' }
  - { type: SPACE, pattern: '[ \t]+', skip: true }
  - { type: COLOR, pattern: '\x1b\[[\d;]*[mK]' }

  - { type: TIMESTAMP, pattern: '(?<timestamp>{timestamp})(?!\d)', variable: true }
  # Brackets that open a line belong to the token, so that the line starts with a TIMESTAMP.
  - { type: TIMESTAMP, pattern: '^\[(?<timestamp>{timestamp})(\]|(?!\d))', variable: true }
  - { type: TIMESTAMP, pattern: '^\[ *(?<timestamp>\d+\.\d{6})\]', variable: true }
  # Bare digits are a date only where a line starts, with or without a letter for the level.
  - { type: TIMESTAMP, pattern: '^[IWEF](?<timestamp>\d{4} {time})', variable: true }
  - { type: TIMESTAMP, pattern: '^(?<timestamp>\d{6} (\d{6}\b|{time}))', variable: true }
  # So is a number beside a syslog time its year.
  - { type: TIMESTAMP, pattern: '^(?<timestamp>{withYear})(?![^ :\r\n])', variable: true }

  - type: LEVEL
    pattern: '(?<level>TRACE|DEBUG|INFO|NOTICE|WARN(ING)?|ERR(OR)?|SEVERE|CRIT(ICAL)?|ALERT|EMERG|FATAL|PANIC)'
  # In lower case these are ordinary words, unless something sets them off.
  - type: LEVEL
    pattern: '(?<=[\[<=:"])(?<level>[Tt]race|[Dd]ebug|[Ii]nfo|[Nn]otice|[Ww]arn(ing)?|[Ee]rror|[Cc]rit(ical)?|alert|emerg|[Ff]atal)(?=[\]>",]|$)'
  - { type: LEVEL, pattern: '(?<==)(?<level>trace|debug|info|notice|warn(ing)?|error|crit(ical)?|fatal)' }

  - { type: UUID, pattern: '(?<uuid>{hex}{8}(-{hex}{4}){3}-{hex}{12})', variable: true }
  - { type: MAC, pattern: '(?<mac>{hex}{2}((:{hex}{2}){5}|(-{hex}{2}){5}))', variable: true }
  - { type: IPV4, pattern: '(?<ip>{ipv4})', variable: true }
  - { type: IPV6, pattern: '{ipv6Start}(?<ip>{ipv6})(?![A-Za-z0-9])', variable: true }
  - type: EMAIL
    pattern: '(?<email>{wordPart}({wordPart}|[.%+-]|''{letter})*@({wordPart}|-)+(\.({wordPart}|-)+)*\.{letter}{2,})'
    variable: true
  # Punctuation at the end belongs to the sentence.
  - type: URL
    pattern: '(?<url>[A-Za-z]+\d?(\+[a-z]+)?://(\[[\w:.%]+\]|[^\x00-\x20"<>]*[^\x00-\x20"''<>.,;:!?)\]}]))'
    variable: true

  # A sign counts where it cannot be a hyphen.
  - type: NUMBER
    pattern: '((?<![\w)\]])[-+])?{decimal}([eE][-+]?\d+|%|[kKMGhmd]|{unit}| ({unit}|{unitWord})(?![\w=@]))?'
    variable: true
  # Still one quantity: a size repeated in a larger unit, a time too short to measure, minutes and seconds.
  - { type: NUMBER, pattern: '\d+ bytes \({decimal} ?{size}\)|(?<!\w)<\d+ ?{duration}\b|\d\d:\d\d(?![\w.])', variable: true }
  - { type: HEX, pattern: '0[xX]{hex}+|{hex}{8,}|{hex}{2}(:{hex}{2}){6,}', variable: true }
  - type: HOSTNAME
    pattern: '({name}\.{topLevel}|localhost)\b'
    except: '.*\.(go|py|js|ts|rb|sh|so|gz)' # more often a file
    variable: true
  # The reverse look-up that servers print after an address, which is empty when it has failed.
  - { type: ALIAS, pattern: '(?<= )\(({name}\.{topLevel})?\)', variable: true }

  # A digit after the first slash is not a path: host/192.0.2.1, 192.0.2.0/24, 3/10.
  - type: PATH
    pattern: '((?<![\w/)\]])|~|\.\.?)/(?![\d/])(({directory}/)+{fileName}?|{fileName}){query}?'
    variable: true
  # A relative path needs a second slash or a dot, which read/write lacks.
  - type: PATH
    pattern: '{name}/(?![\d/])(({directory}/)+{fileName}?|{fileName})'
    except: '[^./]*/[^./]*|[\d.]+/.*'
    variable: true
  - { type: PATH, pattern: '([A-Za-z]:|\\)(\\{directory})*\\{fileName}?', variable: true }

  # The last part of a dotted name says what it is: part.2 is an id, app.conf a name, app.Main and app.run() words.
  - { type: ID, pattern: '{name}', except: '(.*\.)?[^\d.]*', variable: true }
  - { type: NAME, pattern: '{name}\.([a-z_-]*[a-z_]|[A-Z_]+)(?![\w(])', except: '.\..', variable: true }
  # A word after = or alone in quotes.
  - { type: VALUE, pattern: '(?<==){word}|(?<=["'']){word}(?=["''])', variable: true }
  # Keeps the key of "key": from being a quoted value.
  - { type: KEY, pattern: '("[A-Za-z_]+"|''[A-Za-z_]+'')(?=:)' }
  - { type: WORD, pattern: '{name}|[\u0800-\u1fff\u2c00-\u2fff\u3040-\ufeff\u{20000}-\u{3ffff}]+' }
  - { type: PUNCT, pattern: '[^\w \t\r\n]' }
fields:
  timestamp: time
