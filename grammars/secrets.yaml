name: secrets
description: Passwords, tokens, keys and account numbers, for the option mask. The group "secret" is the part that goes.
definitions:
  # What a value may start after: anything but a letter or digit, or an escape that is spelled out, such as \n or %20.
  escape: '\\+([nrt]|u[0-9A-Fa-f]{4})|%(0[9ADad]|[23][0-9A-Fa-f]|5[BDbd])|\x1b\[[\d;]*m'
  start: '{escape}|(?<![A-Za-z0-9])'
  end: '(?![A-Za-z0-9])'

  # A value without quotes runs to the next space. Punctuation that may end it is left where nothing follows, or where
  # another name= or ,"name" does: in password=a&b&user=c the password is a&b.
  stops: '([&;"'')\]}]|,(?!["''\\]))+'
  plain: '[^ \t\r\n&;,"'')\]}]'
  noName: '[\w.-]+|([\w.-]*[^\w.= \t\r\n&;,"'')\]}-]|=){plain}*'
  bare: '(?!["''])({plain}+|{stops}{noName})({stops}{noName})*(?!{plain})'
  # What is never closed, or nested more than three deep, runs to the end.
  inside: '[^\[\]{}]'
  brackets: '[\[{]({inside}|[\[{]({inside}|[\[{]({inside}|[\[{][^]*)*[\]}]?)*[\]}]?)*[\]}]?'
  doubleQuoted: '"(?<secret>([^"\\]|\\[^]|"")*)"?'
  singleQuoted: '[bu]?''(?<secret>([^''\\]|\\[^]|'''')*)''?'
  # In JSON that was cut off, and so cannot be read as JSON.
  escapedQuoted: '\\+"(?<secret>([^"\\]|\\+[^"\\]|\\\\\\+")*)(\\+"?)?'
  quoted: '{doubleQuoted}|{singleQuoted}|{escapedQuoted}'
  value: '{quoted}|(?<secret>{brackets}|{bare})'

  quote: '\\*["'']'
  sign: '{quote}?\]?([ \t]*(=>|:=|:(?!:))[ \t]*|[ \t]+=[ \t]*|=|%3[Dd])'
  # After "name= " comes a value, unless it is the next name.
  assigned: '{sign}{value}|{quote}?=[ \t]+({quoted}|(?<secret>[^ \t\r\n=]+=*)(?![^ \t\r\n]))|>(?<secret>[^<]+)</'
  flag: '(?<![\w-])--[\w-]*'
  argument: '[ \t]+(?!-){value}'

  # The end of a name counts, so these cover DB_PASSWORD and accessToken too.
  passwordName: '(?i:pass(wor?d|wort|wd|_?phrase|code)(\d|[_-]?(confirm(ation)?|hash))?|pwd|(?<![A-Za-z])pass(?==|["''])|[_.-]pass)'
  keyKind: 'api|access|secret|private|session|signing|encryption|master|account|auth|license|subscription'
  tokenName: '(?i:token|secret|({keyKind})[_.-]?key|jsessionid|phpsessid|x-(amz|goog)-signature|[?&]sig)'
  scheme: '(?i:bearer|basic|token|negotiate|ntlm|api-?key|bot|splunk|ssws)'
  cookie: '([^ \t\r\n;"'']|="[^"\r\n]*")+'

  base64url: '[\w-]'
  base64: '[A-Za-z0-9+/]'
  armour: '([A-Z0-9]+ )*PRIVATE KEY( BLOCK)?-----'

  # By the first digits that the card schemes issue.
  issuer: '(4\d|5[0-8]|2[2-7]|35|6\d)\d\d'
  sixteen: '{issuer}(( \d{4}){3}( \d{3})?|(-\d{4}){3}(-\d{3})?|\d{12})'
  shorter: '3[046-9]\d\d([ -]\d{6}[ -]\d{4,5}|([ -]\d{4}){2}[ -]\d{2,3}|\d{10,11})|4\d{12}'
  country: >-
    A[DELTZ]|B[AEGHIRY]|C[HRYZ]|D[EJKO]|E[EGS]|F[IKOR]|G[BEILRT]|H[NRU]|I[ELQST]|JO|K[WZ]|L[BCITUVY]|M[CDEKNRTU]|N[ILO]|OM|P[KLST]|QA|R[OSU]|S[ACDEIKMOTV]|T[LNR]|UA|V[AG]|XK|YE
rules:
  # A match in which "secret" takes no part masks nothing: the shell's folder, and the file of accounts.
  - { type: PASSWORD, pattern: 'PWD=/[^ \t\r\n&;,]*|/etc/passwd|(?<secret>[])' }
  - { type: PASSWORD, pattern: '{passwordName}{assigned}' }
  - { type: PASSWORD, pattern: '{flag}{passwordName}{argument}' }
  - { type: PASSWORD, pattern: '(?i:password|identified by) {singleQuoted}' }
  # In a URL. Digits before a slash are a port.
  - type: PASSWORD
    pattern: '://[^ \t\r\n/:"\[]*:(?<secret>[^ \t\r\n/"]+|(\d*[^ \t\r\n/"@\d][^ \t\r\n/"@]*)?/[^ \t\r\n"@]*)@'

  - { type: JWT, pattern: 'eyJ{base64url}{5,}\.(eyJ{base64url}*|{base64url}*\.{base64url}+|eyJ{base64url}*\.)(\.{base64url}+)*' }

  # AWS
  - { type: API_KEY, pattern: '{start}(?<secret>(AKIA|ASIA|ABIA|ACCA)[A-Z0-9]{16}){end}' }
  # GitHub, GitLab
  - { type: API_KEY, pattern: '{start}(?<secret>(gh[pousr]|github_pat)_\w{20,}(\.{base64url}+)*)' }
  - type: API_KEY
    pattern: '{start}(?<secret>gl(pat|dt|rtr?|cbt|ptt|ft|imt|agent|oas|soat|ffct)-{base64url}{20,}(\.{base64url}+)*)'
  # Slack
  - { type: API_KEY, pattern: '{start}(?<secret>(xox[a-z](\.xox[a-z])?|xapp|xwfp)-{base64url}{10,})' }
  - { type: API_KEY, pattern: 'hooks\.slack\.com/(services|workflows|triggers)/(?<secret>[\w/]{20,})' }
  # Stripe
  - { type: API_KEY, pattern: '{start}(?<secret>([sr]k_(live|test)|whsec)_[A-Za-z0-9]{10,})' }
  # Google
  - { type: API_KEY, pattern: '{start}(?<secret>(AIza|GOCSPX-|ya29\.){base64url}{20,}(\.{base64url}+)*)' }
  # OpenAI, Anthropic, npm, PyPI, Hugging Face, Docker Hub, DigitalOcean, Shopify, Vault, Grafana
  - type: API_KEY
    pattern: '{start}(?<secret>(sk-|pypi-AgE|dckr_pat_|do[opr]_v1_|hv[sbr]\.|gl(sa|c)_){base64url}{20,})'
  - { type: API_KEY, pattern: '{start}(?<secret>(npm|hf|shp(at|ca|pa|ss))_[A-Za-z0-9]{30,})' }
  # SendGrid
  - { type: API_KEY, pattern: '{start}(?<secret>SG\.{base64url}{16,}\.{base64url}{16,})' }

  - { type: PRIVATE_KEY, pattern: '-----BEGIN {armour}[^]*?-----END {armour}' }
  # The rest of the block is in the next records.
  - { type: PRIVATE_KEY, pattern: '-----BEGIN {armour}[^"'']*', except: '[^]*-----END {armour}[^]*', next: keyLines }

  - { type: TOKEN, pattern: '(?i:authorization){sign}{quote}?{scheme}[ +]+{value}' }
  # These schemes have a list of parameters, and one that is not known may be the token itself.
  - { type: TOKEN, pattern: '(?i:authorization){sign}{quote}?(?i:digest|oauth|aws4-[\w-]+|signature|hawk) (?<secret>.+)' }
  - { type: TOKEN, pattern: '(?i:authorization)({assigned}|{sign}(?<secret>[A-Z][A-Za-z-]* +{bare}))' }
  - { type: TOKEN, pattern: '(?i:cookies?)({assigned}|{sign}(?<secret>{cookie}(; ?{cookie})+))' }
  - { type: TOKEN, pattern: '{tokenName}({assigned}|{sign}{scheme} (?<secret>{bare}))' }
  - { type: TOKEN, pattern: '{flag}{tokenName}{argument}' }
  # Without the header's name, only what is no plain word.
  - { type: TOKEN, pattern: '(?i:bearer) (?<secret>[A-Za-z]*(\d|[_.~+/-][\w])[\w.~+/-]*=*|[A-Za-z]{20,}=*)' }

  # A fraction or a negative number is no card. Nor is a long number inside an ID, such as job_6011000000000000001.
  - { type: CARD, pattern: '(\d\.|[_=]-)\d{13,}|(?<secret>[])' }
  - { type: CARD, pattern: '({start}(?<secret>{sixteen}|{shorter})|(?<![\w-])(?<secret>[46]\d{18}|62\d{15,16})){end}', check: luhn }

  - type: IBAN
    pattern: '{start}(?<secret>{country}\d\d([A-Z0-9]{11,30}|( [A-Z0-9]{4}){2,7} [A-Z0-9]{1,4})){end}'
    check: iban
modes:
  keyLines:
    - { type: PRIVATE_KEY, pattern: '-----END {armour}', next: main }
    - { type: PRIVATE_KEY, pattern: '(?<![A-Za-z0-9+/])({escape})?(?<secret>{base64}{40,}=*)', except: '[0-9a-f]*', next: keyLines }
    # The last line is shorter.
    - type: PRIVATE_KEY
      pattern: '(?<![^ \t\r\n])(({base64}{4})*({base64}{4}|{base64}{3}=|{base64}{2}==)|={base64}{4})$'
      except: '[A-Z]?[a-z]*|[A-Z]*|[0-9a-f]*'
