name: secrets
description: Passwords, tokens, keys and account numbers, for the option mask. The group "secret" or "secretValue" is the part that goes.
# The search undoes escapes, and shows these rules every name with its value as name=value. So they spell out neither.
definitions:
  start: '(?<![A-Za-z0-9])'
  end: '(?![A-Za-z0-9])'
  alnum: '[A-Za-z0-9]'
  upper: '[A-Z0-9]'
  upperOrDash: '[A-Z0-9-]'
  hex: '[0-9A-Fa-f]'
  token: '[\w-]'
  base64: '[\w+/=-]'

  plain: '[^ \t\r\n&;|,"'')\]}]'
  value: '(?<secretValue>{plain}+|"[^"\r\n]*"|[^ \t\r\n])'
  assigned: '={value}'
  # The end of a name counts, so these cover DB_PASSWORD and accessToken too.
  passwordName: '(?i:pass(words?|wd|wort|_?phrase|code)(\d|[_-]?(confirm(ation)?|hash))?|pwd|([_.-]|db|store|key|ssh|require)pass|(?<![A-Za-z])(pass|pw))|(?<=[a-z])Pass'
  keyKind: 'api|access|secret|private|session|signing|encryption|master|account|auth|license|subscription|client'
  tokenName: '(?i:token|secret(string)?|({keyKind})[_.-]?key(s|[_-](base|data))?|api key|jsessionid|phpsessid|x-(amz|goog)-signature|authorization|cookies?|_gitlab_session)|sessionid'
  scheme: '(?i:bearer|basic|token|negotiate|ntlm|(api-?)?key|bot|splunk|ssws)'
  cookies: '([\w.-]+(=("[^"\r\n]*"|[^;\r\n"]*))?; *)+[^ \t\r\n;="'']+=([^ \t\r\n;"'']*|"[^"\r\n]*")'
  # A name whose value is on the next line, and that line.
  lineEnd: '[ \t]*\r?\n?\z'
  leftOpen: '["'']?(\]=>|(:| =>?)( (Some|Ok|Secret\w*)?[(\[])?){lineEnd}'
  nameField: '(?i:name|key)"?: "?[\w.-]*'
  valueLine: >-
    \A[ \t]+("?[Vv]alue"?: (?<secretValue>[^ ])|(string\(\d+\) )?(?<secretValue>"([^"\\]|\\.)*"|''([^''\\]|\\.)*''|\d+),?{lineEnd}|[A-Z]\w*\({lineEnd})
  # What stands in place of a value, and what an error says after a colon.
  nothing: '=(null|None|nil|<nil>|undefined|Optional\.empty)[,;]?(?![^ \t\r\n"'')\]}])'
  complaint: >-
    : (?i:EOF|expired|invalid|missing|empty|required|revoked|malformed|mismatch|incorrect|wrong|bad|unknown|unauthorized|denied|failed|error|not?|cannot|could|unable|unexpected|context|connection|timeout|too|must)[.:]?(?!{plain})

  # From a command's name up to one of its arguments, also as a list prints them.
  arguments: '(["''`,][^\r\n|&]*?| [^\r\n|&]*?)?? ["''`]?'
  userFlag: '(?<![\w-])(-[uU]|--(proxy-)?user|--cert)|{start}curl{arguments}-[A-Za-z]*[uUE]'
  host: '[A-Za-z][\w.-]*|\d+(\.\d+){3}|\[[\w:]+\]'
  quoted: '(?<secretValue>[ENu]?["''])'

  pemLine: '[A-Za-z0-9+/]'
  lastLine: '({pemLine}{4})*({pemLine}{4}|{pemLine}{3}=|{pemLine}{2}==)|={pemLine}{4}'
  armour: '([A-Z0-9]+ )*PRIVATE KEY( BLOCK)?-----'

  # By the first digits that the card schemes issue.
  issuer: '(4\d|5[0-8]|2[2-7]|35|6\d)\d\d'
  sixteen: '{issuer}(([ +]\d{4}){3}([ +]\d{3})?|(-\d{4}){3}(-\d{3})?|\d{12})'
  shorter: '3[046-9]\d\d([ +-](\d{6}[ +-]\d{4,5}|(\d{4}[ +-]){2}\d{2,3})|\d{10,11})|4\d{12}|(2131|1800)\d{11}'
  cardWord: '(?i:cards?|cc|visa|mastercard|maestro|amex|credit|debit)'
  anyCard: '\d{12,19}|\d{4}([ .-]\d{4}){2,3}([ .-]\d{1,3})?'
  fewWords: '([ -/:-~]{0,47}[ "''#(:=])?'
  country: >-
    (?i:A[DELTZ]|B[AEGHIRY]|C[HRYZ]|D[EJKO]|E[EGS]|F[IKOR]|G[BEILRT]|H[NRU]|I[ELQST]|JO|K[WZ]|L[BCITUVY]|M[CDEKNRTU]|N[ILO]|OM|P[KLST]|QA|R[OSU]|S[ACDEIKMOTV]|T[LNR]|UA|V[AG]|XK|YE)

  # A shape has the least length that tells a key from a word, so that a vendor may lengthen its keys.
  vendorKey: |
    (?x)
    # Prefix                                          Shape                     Vendor
      A3-{upper}{6}-                                  {upperOrDash}{25,}        # 1Password
    | ops_eyJ                                         {base64}{30,}             # 1Password
    | s-s4t2(ud|af)-                                  {token}{30,}              # 42
    | p8e-                                            {token}{30,}              # Adobe
    | AGE-SECRET-KEY-                                 {upperOrDash}{30,}        # age
    | pat{alnum}{14}\.                                {token}{30,}              # Airtable
    | LTAI                                            {alnum}{12,}              # Alibaba Cloud
    | (AKCp|cmVmd)                                    {alnum}{30,}              # Artifactory
    | (ATATT|ATCTT|ATBB|BBDC-)                        {base64}{24,}             # Atlassian
    | (sc|ext|scauth|authress)_{alnum}+\.{alnum}+\.acc[_-] {token}+\.{base64}{20,}   # Authress
    | (AKIA|ASIA|ABIA|ACCA|A3T{upper})                {upper}{16}{end}          # AWS
    | (ABSK|bedrock-api-key-)                         {base64}{24,}             # AWS Bedrock
    | bb_(pr|ma)_                                     {token}{30,}              # Bannerbear
    | x(key|smtp)sib-                                 {token}{30,}              # Brevo
    | bk(ua|ct)_                                      {token}{30,}              # Buildkite
    | CCIP(AT|RJ)_                                    {token}{20,}              # CircleCI
    | 4b1d                                            {alnum}{38}{end}          # ClickHouse Cloud
    | CLOJARS_                                        {alnum}{30,}              # Clojars
    | (cf(k|ut|at)_|v1\.0-{hex}{24}-)                 {token}{30,}              # Cloudflare
    | CFPAT-                                          {token}{30,}              # Contentful
    | dapi                                            {hex}{32}(-\d)?           # Databricks
    | dnkey-                                          {base64}{30,}             # Defined Networking
    | do[opr]_v1_                                     {token}{20,}              # DigitalOcean
    | dckr_(pat|oat)_                                 {token}{20,}              # Docker Hub
    | dp\.(pt|st|ct|sa|scim|audit)\.([\w-]+\.)?       {token}{30,}              # Doppler
    | sl\.(u\.)?                                      {token}{60,}              # Dropbox
    | duffel_(test|live)_                             {base64}{30,}             # Duffel
    | dt0[cs]\d\d\.                                   {token}{20,}              # Dynatrace
    | EZ[AT]K                                         {alnum}{30,}              # EasyPost
    | EAA                                             {token}{22,}              # Facebook, Square
    | fig[dp]_                                        {token}{30,}              # Figma
    | flb_live_                                       {token}{20,}              # Fleetbase
    | shltm_                                          {token}{30,}              # Flexport
    | FLW(SEC|PUB)K(_TEST)?-                          {token}{12,}              # Flutterwave
    | (fo1|fm1[ar]|fm2)_                              {base64}{30,}             # Fly.io
    | fio-u-                                          {base64}{30,}             # Frame.io
    | (gh[pousr]|github_pat)_                         \w{20,}                   # GitHub
    | gl(pat|dt|rtr?|cbt|ptt|ft|imt|agent|oas|soat|ffct|wt)- {token}{20,}              # GitLab
    | GR1348941                                       {token}{20,}              # GitLab
    | (AIza|GOCSPX-|ya29\.|1//0)                      {token}{20,}              # Google
    | (glsa_|glc_|eyJrIjoi)                           {base64}{20,}             # Grafana
    | gsk_                                            {alnum}{30,}              # Groq
    | [ps]at\.{token}{22}\.                           {token}{20,}              # Harness
    | HRKU-                                           {token}{30,}              # Heroku
    | pat-(eu|na)\d-                                  {token}{30,}              # HubSpot
    | (hf|api_org)_                                   {alnum}{30,}              # Hugging Face
    | ico-                                            {alnum}{30,}              # Infracost
    | lsv2_(pt|sk)_                                   {token}{30,}              # LangSmith
    | lin_(api|oauth)_                                {token}{30,}              # Linear
    | (pub)?key-                                      {hex}{32}{end}            # Mailgun
    | [pst]k\.eyJ                                     {token}{30,}              # Mapbox
    | NR(AK|II|IQ|JS|BR)-                             {token}{19,}              # New Relic
    | (ntn|secret)_                                   {alnum}{40,}              # Notion
    | npm_                                            {alnum}{30,}              # npm
    | nvapi-                                          {token}{30,}              # NVIDIA
    | API-                                            {upper}{24,}              # Octopus Deploy
    | sk-                                             {token}{20,}              # OpenAI, Anthropic, OpenRouter
    | sha256~                                         {token}{30,}              # OpenShift
    | ak_live_                                        {alnum}{30,}              # Pagar.me
    | pplx-                                           {alnum}{30,}              # Perplexity
    | access-(sandbox|development|production)-        {hex}{8}-{token}{20,}     # Plaid
    | pscale_(tkn|oauth|pw)_                          [\w=.-]{30,}              # PlanetScale
    | phx_                                            {token}{30,}              # PostHog
    | PMAK-                                           {token}{30,}              # Postman
    | pn[ub]_                                         {alnum}{30,}              # Prefect
    | pul-                                            {alnum}{30,}              # Pulumi
    | pypi-Ag                                         {token}{20,}              # PyPI
    | ramp_sec_                                       {alnum}{30,}              # Ramp
    | rzp_live_                                       {alnum}{14,}              # Razorpay
    | rdme_                                           {alnum}{30,}              # ReadMe
    | r8_                                             {token}{30,}              # Replicate
    | rh-api-                                         {token}{30,}              # Robinhood
    | rootly_                                         {alnum}{30,}              # Rootly
    | rubygems_                                       {alnum}{30,}              # RubyGems
    | (3MVG9|5Aep861)                                 [\w.+/=]{40,}             # Salesforce
    | tk-us-                                          {token}{30,}              # Scalingo
    | SG\.                                            [\w=.-]{33,}              # SendGrid
    | sntry[sua]_                                     {base64}{30,}             # Sentry
    | sm_[aps]at_                                     {alnum}{16,}              # SettleMint
    | shippo_(live|test)_                             {alnum}{30,}              # Shippo
    | shp(at|ca|pa|ss)_                               {alnum}{30,}              # Shopify
    | (xox[a-z](\.xox[a-z])?|xapp|xwfp)-              {token}{8,}               # Slack
    | sq(u|p|a|co)_                                   {alnum}{30,}              # SonarQube
    | (sgp|sgd|slk)_                                  {token}{30,}              # Sourcegraph
    | sq0(atp|csp)-                                   {token}{20,}              # Square
    | ([sr]k_(live|test|prod)|whsec)_                 {alnum}{10,}              # Stripe
    | (sbp|sb_secret)_                                {token}{30,}              # Supabase
    | tskey-                                          {token}{20,}              # Tailscale
    | SK                                              {hex}{32}{end}            # Twilio
    | tfp_                                            [\w=.-]{30,}              # Typeform
    | BBFF-                                           {alnum}{30,}              # Ubidots
    | hv[sbr]\.                                       {token}{20,}              # Vault
    | s\.                                             {alnum}{24}{end}          # Vault
    | xai-                                            {token}{30,}              # xAI
    | (AQVN|y0_)                                      {token}{30,}              # Yandex
    | 1000\.{hex}{32}\.                               {alnum}{30,}              # Zoho
rules:
  # A match in which the group takes no part masks nothing. These are the shell's folder, a count, and the like.
  - type: PASSWORD
    pattern: '(?<!\w)((OLD)?PWD=/[\w./-]*|(pass|pw)=\d{1,3}(?!{plain})|(?i:pass): (?!["''`])|(proxy|fastcgi|uwsgi|grpc)_pass|NOPASSWD)|/etc/passwd|\(passwd:[a-z]+\)|/lib/mysql|using password: (YES|NO)\)|(?<secret>[])'
  - { type: PASSWORD, pattern: '{passwordName}({nothing}|{complaint})|(?<secret>[])' }
  - { type: PASSWORD, pattern: '{passwordName}{leftOpen}|{nameField}{passwordName}("?,)?{lineEnd}|(?<secret>[])', next: nextRecordPassword }
  - { type: PASSWORD, pattern: '{passwordName}{assigned}' }

  # A user and a password, but not a user and a group, or a URL.
  - { type: PASSWORD, pattern: '((?<![\w-])(-u|--user)|credentials?)=(\d+:\d+|root:root|(jdbc|arn):{plain}+)(?!{plain})|(?<secret>[])' }
  - type: PASSWORD
    pattern: '({userFlag}=|(?<![\w-])-u|(?<![A-Za-z])(?i:(basic_?)?auth|credentials?|userpwd)=)[\w.@+\\/${}-]*:(?<secretValue>[^/ \t\r\n]|/[^/])'
  - { type: PASSWORD, pattern: '{userFlag}=(?<secret>[\w-]{16,}):(?!{plain})' }
  - { type: PASSWORD, pattern: '((?<![a-z])auth|Auth|(?i:credentials?))( ?[=:] ?\w*)?[(\[]["''][^"''\r\n]+["''], ?{quoted}' }
  # In a URL. Digits before a slash or a query are a port.
  - type: PASSWORD
    pattern: '://[^ \t\r\n/:"\[]*:(?<secret>[^ \t\r\n/"]+|(\d*[^ \t\r\n/"@\d][^ \t\r\n/"@]*)?/[^ \t\r\n"@]*)@'
    except: '://[^:]*:\d+\?[\w.-]+=.*'
  # Without a scheme. An e-mail address after its label has none, and nor has a package, an image's digest or a Java object.
  - { type: PASSWORD, pattern: '(?i:mail(to)?|(?<![\w.-])(sips?|to|from|b?cc|sender|recipient)):[\w.+-]+@|(?<secret>[])' }
  - type: PASSWORD
    pattern: '(?<=\w):(?<secret>[^ \t\r\n"''/,;|=(][^ \t\r\n"'',;|=(]*)@{host}(:\d+)?(?![\w.-])'
    except: ':(\d+[/?]|\d\d:|oracle:|thin:).*|:[a-z/._-]+@[\w-]+|:[^ ]*@(sha256(:\d+)?|[0-9a-f]{5,8}|latest|v\d[\w.-]*|[\w-]*\.service)'
  - { type: PASSWORD, pattern: '(?<=[A-Za-z]):(?<secret>[^ \t\r\n"''/:]+)@{host}:\d{2,5}{end}' }
  # Go's MySQL driver, and Oracle's
  - { type: PASSWORD, pattern: '(?<=\w):(?<secret>[^ \t\r\n"]+)@(tcp|unix)\(|:thin:\w+/(?<secret>[^ \t\r\n"]+)@' }

  # Commands, by the flag that takes their password. A container's name may be that of a command.
  - { type: PASSWORD, pattern: '--name[ =](mysql|mariadb)|(?<secret>[])' }
  - { type: PASSWORD, pattern: '{start}((mysql|mariadb)[\w-]*|7za?|sshpass|docker login){arguments}-p(?!=){value}' }
  - { type: PASSWORD, pattern: '{start}(mongo(sh|dump|restore|export|import)?|sshpass|cqlsh|cypher-shell|beeline|(docker|podman|helm registry|az|oc|cf) login){arguments}-p{assigned}' }
  - { type: PASSWORD, pattern: '(?<![\w-])(-u|--user) ?[A-Za-z][\w.@-]* -p(=|(?![ =-])){value}' }
  - { type: PASSWORD, pattern: '{start}(redis|valkey|keydb)-[a-z]+{arguments}-a{assigned}' }
  - { type: PASSWORD, pattern: '(?i:"auth") ("[^"]*" )?(?<secretValue>"[^"]*")' }
  - { type: PASSWORD, pattern: '(-cli{arguments}(?i:auth)|mysqladmin{arguments}password) {value}' }
  - { type: PASSWORD, pattern: '{start}(sqlcmd|bcp|[io]sql|mosquitto_[a-z]+|ipmitool|(un)?zip){arguments}-P=?{value}' }
  - { type: PASSWORD, pattern: '{start}ldap[a-z]+{arguments}-w{assigned}' }
  - { type: PASSWORD, pattern: '{start}(sqlplus|expdp|impdp|rman){arguments}\w+/(?<secret>[^ \t\r\n@]+)|(?i:connect) \w+/(?<secret>[^ \t\r\n@/]+)@' }
  - { type: PASSWORD, pattern: '(?<![\w-])(-U ?[\w.\\/-]+%|-pass(in|out)? pass:){value}|{start}(requirepass|masterauth) {value}' }

  # SQL. In a sentence, a plain word follows "identified by".
  - { type: PASSWORD, pattern: '((user|to) (is|was|be) )?identified by [a-z]+(?!{plain})|(?<secret>[])' }
  - type: PASSWORD
    pattern: '(?i:((user|to) [^ \t\r\n]+ )?identified +(by|(with|via) +[\w''"]+ +(by|as|using)) +((password|values) +)?){value}'
  - { type: PASSWORD, pattern: '(?i:password( +by)? +){quoted}|(?i:by [^ \t\r\n]+ replace ){value}|(WITH|ENCRYPTED|LOGIN) PASSWORD (?![=$]){value}' }
  - { type: PASSWORD, pattern: '(?i:password) \$\w*\$(?<secret>[^$]+)' }
  - { type: PASSWORD, pattern: '(?i:set password for +[^ \t\r\n=]+ *= *){value}|({start}crypt\(|sp_addlogin [^ ]+, ?){quoted}' }

  - { type: JWT, pattern: 'eyJ{token}{5,}\.(eyJ{token}*|{token}*\.{token}+|eyJ{token}*\.)(\.{token}+)*' }
  - { type: JWT, pattern: '{start}e[wy]{token}+\.e[wy]{token}{17,}\.{token}*' }
  # In Base64 once more
  - { type: JWT, pattern: '{start}ZXlK{base64}{40,}' }

  # Words that are joined by punctuation or by capitals are a name.
  - { type: API_KEY, pattern: '{start}(sk|xai|phx|tfp|hv[sbr]|sg[pd]|slk|fo1|y0|r8|tskey)([_.-][a-z]{1,12}){2,}(?!{token})|{start}(s\.[a-z]|EAA[a-z]{4})[A-Za-z]+{end}|(?<secret>[])' }
  - { type: API_KEY, pattern: '{start}({vendorKey})(\.{token}+)*' }
  # Azure's Entra ID and MaxMind have their marks further in. To look for what comes before would slow every word.
  - { type: API_KEY, pattern: '\dQ~[\w~.-]{30,}|_{alnum}+_mmk{end}' }
  # After an ID: Telegram, Facebook, Terraform Cloud, and webhooks
  - { type: API_KEY, pattern: '(?<=\d):(?<secret>AA{token}{30,})' }
  - { type: API_KEY, pattern: '(?<!\d)\d{15,16}\|(?<secret>{token}{27,})' }
  - { type: API_KEY, pattern: '\.atlasv1\.(?<secret>{base64}{30,})' }
  - type: API_KEY
    pattern: '(hooks\.slack\.com/(services|workflows|triggers)|discord(app)?\.com/api/webhooks|webhook\.office\.com/webhookb2)/(?<secret>[\w/+@-]{20,})'

  - { type: PRIVATE_KEY, pattern: '-----BEGIN {armour}([^-]|-[^-])*-----END {armour}' }
  # The rest of the block is in the next records.
  - { type: PRIVATE_KEY, pattern: '-----BEGIN {armour}((-?[^-"''])*[^-"'' \t\r\n])?', next: keyLines }

  - { type: TOKEN, pattern: '{tokenName}({nothing}|{complaint})|[a-z] token: [a-z]{1,12} [a-z]+(?!{plain})|(?i:get_?(secret|token))\(|(?<secret>[])' }
  - { type: TOKEN, pattern: '{tokenName}{leftOpen}|{nameField}{tokenName}("?,)?{lineEnd}|(?<secret>[])', next: nextRecordToken }
  - { type: TOKEN, pattern: '{tokenName}=({scheme} +)?{value}|secret_access_key[ \t]+(?![=:]){value}' }
  # These schemes have a list of parameters, and one that is not known may be the token itself.
  - { type: TOKEN, pattern: '(?i:authorization=(digest|oauth|aws4-[\w-]+|signature|hawk)) (?<secret>.+)' }
  - { type: TOKEN, pattern: '(?i:authorization)=(?<secret>([A-Z]|[a-z]+-)[\w-]* +[^ \t\r\n"'',]+(,[^ \t\r\n"'',]+)*)(?![^ \t\r\n"'',])', except: '(?i:authorization)=({scheme} .*|.*:)' }
  - { type: TOKEN, pattern: '(?i:cookies?)=(?<secret>{cookies})' }
  - { type: TOKEN, pattern: '{start}curl{arguments}-b=(?<secretValue>[\w.-]+=)' }
  # Docker's config.json
  - { type: TOKEN, pattern: '(?<![A-Za-z])auth=(?<secret>{pemLine}{12,}=*)', except: 'auth=([A-Z]?[a-z]{2,})+[A-Z]?[a-z]?' }
  # Signed URLs, and in place of a URL's user
  - { type: TOKEN, pattern: '[?&](?i:sig|[\w-]*signature|hmac){assigned}' }
  - { type: TOKEN, pattern: '[?&](key|code)=(?<secret>[\w.~-]{20,})|https?://(?<secret>[\w-]{20,})(:x-oauth-basic)?@', except: '[?&]code=[A-Z_]+' }
  # Without the header's name, only what is no plain word.
  - { type: TOKEN, pattern: '(?i:bearer) (?<secret>[A-Za-z]*(\d|[_.~+/-][\w])[\w.~+/-]*=*|[A-Za-z]{20,}=*)' }
  - { type: TOKEN, pattern: 'Basic (?<secret>{pemLine}{8}{lastLine})(?![\w+/=])', except: 'Basic ([A-Z]?[a-z/]+)*' }

  # A fraction or a negative number is no card. Nor is a long number inside an ID, such as job_6011000000000000001.
  - { type: CARD, pattern: '(\d\.|[_=]-)\d{13,}|(?<secret>[])' }
  - { type: CARD, pattern: '({start}({sixteen}|{shorter})|(?<![\w-])([46]\d{18}|62\d{15,16})){end}', check: luhn }
  # A rarer shape needs a word nearby.
  - { type: CARD, pattern: '({start}{cardWord}|Card)(?i:_?(number|no))?{fewWords}(?<secret>{anyCard}){end}', check: luhn }
  - { type: CARD, pattern: '(?<![\w.-])(?<secret>\d{12,19})[ ,][ A-Za-z]{0,23}(?i:card){end}', check: luhn }

  - { type: IBAN, pattern: '{start}{country}\d\d({alnum}{11,30}|([ -]{alnum}{4}){2,7}[ -]{alnum}{1,4}){end}', check: iban, except: '[a-fA-F]{2}\d\d{hex}{28}' }
modes:
  nextRecordPassword:
    - { type: PASSWORD, pattern: '{valueLine}', next: nextRecordPassword }
  nextRecordToken:
    - { type: TOKEN, pattern: '{valueLine}', next: nextRecordToken }
  keyLines:
    - { type: PRIVATE_KEY, pattern: '-----END {armour}', next: main }
    # What has letters of only one case is a hash, a path or a word.
    - { type: PRIVATE_KEY, pattern: '(?<![A-Za-z0-9+/]){pemLine}{40,}=*', except: '[^A-Z]*|[^a-z]*', next: keyLines }
    # The last line is shorter.
    - type: PRIVATE_KEY
      pattern: '(?<![^ \t\r\n]){lastLine}$|(?<=["'']){lastLine}(?=["''])'
      except: '[^=]?[^A-Z=]*|[^a-z=]*'
