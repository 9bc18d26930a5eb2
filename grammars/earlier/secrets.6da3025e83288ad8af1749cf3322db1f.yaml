name: secrets
description: Passwords, tokens, keys and account numbers, for the option mask. The group "secret" is the part that goes.
definitions:
  # What a value may start after: anything but a letter or digit, or an escape that is spelled out, such as \n or %20.
  escape: '\\+([nrt]|u[0-9A-Fa-f]{4})|%(0[9ADad]|[23][0-9A-Fa-f]|5[BDbd])|\x1b\[[\d;]*m'
  start: '{escape}|(?<![A-Za-z0-9])'
  end: '(?![A-Za-z0-9])'

  # A value without quotes runs to the next space. Punctuation that may end it is left where nothing follows, or where
  # another name= or ,"name" does: in password=a&b&user=c the password is a&b.
  stops: '([&;|"'')\]}]|,(?!["''\\]))+'
  plain: '[^ \t\r\n&;|,"'')\]}]'
  noName: '[\w.-]+|([\w.-]*[^\w.= \t\r\n&;|,"'')\]}-]|=){plain}*'
  bare: '(?!["''\[{=>\x1b])({plain}+|{stops}{noName})({stops}{noName})*(?!{plain})'
  # What is never closed, or nested more than three deep, runs to the end.
  inside: '[^\[\]{}]'
  close: '[\]}]|(?![^])'
  brackets: '[\[{]({inside}|[\[{]({inside}|[\[{]{inside}*({close}|[\[{][^]*(?![^])))*{close})*{close}{plain}*'
  # In msg="Enter password:" user="ann", the quote after the colon opens nothing.
  inQuotes: '[^"\\]|\\[^]|""'
  doubleQuoted: '"(?! )(?<secret>{inQuotes}*)"?|"(?<secret> {inQuotes}*)"(?![\w/])'
  singleQuoted: '[bu]?''(?<secret>([^''\\]|\\[^]|'''')*)''?'
  # In JSON that was cut off, and so cannot be read as JSON; in nginx's log; in HTML.
  escapedQuoted: '\\+"(?<secret>([^"\\]|\\+[^"\\]|\\\\\\+")*)(\\+"?)?'
  otherQuoted: '\\x22(?<secret>([^"\\]|\\[^x"]|\\x[^2"]|\\x2[^2"])*)(\\x22)?|&quot;(?<secret>([^&]|&[^q])*)(&quot;)?'
  quoted: '{doubleQuoted}|{singleQuoted}|{escapedQuoted}|{otherQuoted}'
  yamlBlock: '[|>][+-]?\r?\n[ \t]+(?<secret>.+(\r?\n[ \t]+.*)*)'
  value: '{quoted}|{yamlBlock}|(?<secret>{brackets}|{bare})'

  colour: '(\x1b\[[\d;]*m)*'
  quote: '\\*["'']|\\x22|&quot;|%2[27]'
  sign: '{quote}?(\]|%5[Dd])?{colour}([ \t]*(=[=>]*>|:(?!:)[=>]*)[ \t]*|[ \t]+=+[ \t]*|=[=>]*|%3[AaDd]){colour}'
  # After "name= " comes a value, unless it is the next name.
  afterGap: '=[ \t]+({quoted}|(?<secret>[^ \t\r\n=]+=*)(?![^ \t\r\n]))'
  element: '( [\w:]+="[^"]*")*>(<!\[CDATA\[(?<secret>[^\]]+)|(?<secret>[^<]+)</)'
  pair: '["''] value={doubleQuoted}|'', {singleQuoted}\)'
  assigned: '{sign}{value}|{quote}?{afterGap}|{element}|{pair}'
  flag: '(?<![\w-])--?[\w-]*'
  argument: '[ \t]+(?!-){value}'

  # The end of a name counts, so these cover DB_PASSWORD and accessToken too.
  passwordName: '(?i:pass(words?|wd|wort|_?phrase|code)(\d|[_-]?(confirm(ation)?|hash))?|pwd|([_.-]|db)pass|(?<![A-Za-z])pass(?=[="'']))|(?<=[a-z])Pass'
  keyKind: 'api|access|secret|private|session|signing|encryption|master|account|auth|license|subscription|client'
  tokenName: '(?i:token|secret(string)?|({keyKind})[_.-]?key(s|[_-](base|data))?|api key|jsessionid|phpsessid|x-(amz|goog)-signature|[?&]sig)|sessionid'
  scheme: '(?i:bearer|basic|token|negotiate|ntlm|(api-?)?key|bot|splunk|ssws)'
  cookies: '([\w.-]+(=("[^"\r\n]*"|[^;\r\n"]*))?; *)+[^ \t\r\n;="'']+=([^ \t\r\n;"'']*|"[^"\r\n]*")'

  base64url: '[\w-]'
  base64: '[A-Za-z0-9+/]'
  lastLine: '({base64}{4})*({base64}{4}|{base64}{3}=|{base64}{2}==)|={base64}{4}'
  armour: '([A-Z0-9]+ )*PRIVATE KEY( BLOCK)?-----'

  # By the first digits that the card schemes issue.
  issuer: '(4\d|5[0-8]|2[2-7]|35|6\d)\d\d'
  gap: '[ +]|%20'
  sixteen: '{issuer}(({gap}\d{4}){3}({gap}\d{3})?|(-\d{4}){3}(-\d{3})?|\d{12})'
  shorter: '3[046-9]\d\d(({gap}|-)(\d{6}({gap}|-)\d{4,5}|(\d{4}({gap}|-)){2}\d{2,3})|\d{10,11})|4\d{12}'
  country: >-
    A[DELTZ]|B[AEGHIRY]|C[HRYZ]|D[EJKO]|E[EGS]|F[IKOR]|G[BEILRT]|H[NRU]|I[ELQST]|JO|K[WZ]|L[BCITUVY]|M[CDEKNRTU]|N[ILO]|OM|P[KLST]|QA|R[OSU]|S[ACDEIKMOTV]|T[LNR]|UA|V[AG]|XK|YE
rules:
  # A match in which "secret" takes no part masks nothing. These are the shell's folder, a count, and the like.
  - type: PASSWORD
    pattern: '(?<!\w)((OLD)?PWD=/[\w./-]*|pass=\d{1,3}|(proxy|fastcgi|uwsgi|grpc)_pass|NOPASSWD)|/etc/passwd|using password: (YES|NO)\)|(?<secret>[])'
  - { type: PASSWORD, pattern: '{passwordName}{assigned}' }
  - { type: PASSWORD, pattern: '{flag}{passwordName}{argument}' }
  - { type: PASSWORD, pattern: '(?i:password( by)?) {singleQuoted}|(?i:identified by) {quoted}' }
  # curl, mysql and docker login
  - { type: PASSWORD, pattern: '(?<![\w-])(-u|--user) ?["'']?[A-Za-z][\w.@-]*(:(?<secret>{bare})| -p ?(?!-){value})' }
  # In a URL. Digits before a slash or a query are a port.
  - type: PASSWORD
    pattern: '://[^ \t\r\n/:"\[]*:(?<secret>[^ \t\r\n/"]+|(\d*[^ \t\r\n/"@\d][^ \t\r\n/"@]*)?/[^ \t\r\n"@]*)@'
    except: '://[^:]*:\d+\?[\w.-]+=.*'
  - { type: PASSWORD, pattern: '(?i:%3A%2F%2F)[\w.-]*%3[Aa](?<secret>([^ \t\r\n&%"]|%([^2]|2[^Ff]))+)%40' }
  # Go's MySQL driver, and Oracle's
  - { type: PASSWORD, pattern: '(?<=\w):(?<secret>[^ \t\r\n"]+)@(tcp|unix)\(|:thin:\w+/(?<secret>[^ \t\r\n"]+)@' }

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

  - { type: PRIVATE_KEY, pattern: '-----BEGIN {armour}([^-]|-[^-])*-----END {armour}' }
  # The rest of the block is in the next records.
  - { type: PRIVATE_KEY, pattern: '-----BEGIN {armour}((-?[^-"''])*[^-"'' \t\r\n])?', next: keyLines }

  - { type: TOKEN, pattern: '(?i:authorization){sign}{scheme} +({quoted}|(?<secret>{bare}))' }
  # These schemes have a list of parameters, and one that is not known may be the token itself.
  - { type: TOKEN, pattern: '(?i:authorization){sign}(?i:digest|oauth|aws4-[\w-]+|signature|hawk) (?<secret>.+)' }
  - { type: TOKEN, pattern: '(?i:authorization)({assigned}|{sign}(?<secret>[A-Z][\w-]* +{bare}))' }
  - { type: TOKEN, pattern: '(?i:cookies?)({assigned}|{sign}(?<secret>{cookies}))' }
  - { type: TOKEN, pattern: '{tokenName}({assigned}|{sign}{scheme} (?<secret>{bare}))' }
  - { type: TOKEN, pattern: '({flag}{tokenName}|secret_access_key){argument}' }
  # In place of a URL's user.
  - { type: TOKEN, pattern: 'https?://(?<secret>[\w-]{20,})(:x-oauth-basic)?@' }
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
    # What has letters of only one case is a hash, a path or a word.
    - type: PRIVATE_KEY
      pattern: '(?<![A-Za-z0-9+/])({escape})?(?<secret>{base64}{40,}=*)'
      except: '[^A-Z]*|[^a-z]*'
      next: keyLines
    # The last line is shorter.
    - type: PRIVATE_KEY
      pattern: '(?<![^ \t\r\n]){lastLine}$|(?<=["'']){lastLine}(?=["''])'
      except: '[^=]?[^A-Z=]*|[^a-z=]*'
