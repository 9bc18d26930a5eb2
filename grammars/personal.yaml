name: personal
description: Addresses and numbers that name a person, for the option mask. The group "secret" is the part that goes.
definitions:
  # Spelled as in secrets.yaml.
  start: '(?<![A-Za-z0-9])'
  end: '(?![A-Za-z0-9])'
  hex: '[0-9A-Fa-f]'
  fewWords: '([ -/:-~]{0,47}[ "''#(:=])?'

  # Alphabets that put spaces between words. In other scripts an address may touch the text.
  letter: '[A-Za-z\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u07ff]'
  wordPart: '{letter}|[\d_]'
  mailbox: '{wordPart}({wordPart}|[.%+-]|''{letter})*'
  domain: '({wordPart}|-)+(\.({wordPart}|-)+)*\.({letter}{2,}|xn--[a-z\d-]+)'

  octet: '25[0-5]|2[0-4]\d|[01]?\d\d?'
  ipv4: '{octet}(\.{octet}){3}'
  hostOctet: '25[0-5]|2[0-4]\d|[01]\d\d|[1-9]?\d'
  hyphenated: '{hostOctet}(-{hostOctet}){3}'
  group: '{hex}{1,4}'
  groups: '{group}(:{group})*'
  ipv6: '({group}:){6}({group}:{group}|{ipv4})|{groups}::({groups}|({group}:)*{ipv4})?|::({groups}|({group}:)*{ipv4})'
  browser: 'Chrom(e|ium)|CriOS|Edg(e|A|iOS)?|OPR|Opera|Firefox|FxiOS|Safari|Version|Browser|Vivaldi|Electron'

  international: '\+[1-9]([ ./-]?\(?\d\)?){6,13}[ ./-]?\d'
  northAmerican: '((00)?1[ .-])?(\([2-9]\d\d\) ?\d{3}[ .-]|[2-9]\d\d(-\d{3}-|\.\d{3}\.))\d{4}'
  digit: '([ ./-]| / |\) ?| ?\()?\d'
  anyPhone: '\(?\+?(\d{7,15}|\d\d?[ ./()-]{1,3}\d{digit}{5,11}|\d{3,8}[ ./()-]{1,3}\d{digit}{3,10})'
  extension: '(?i: ?(x|ext\.? ?|extension )\d{1,6})'
  phoneName: '(?i:phone|mobile|(?<![a-z])(tel|fax|msisdn))(?i:[_-]?(number|no))?'
  phoneWord: '(?i:(tele|cell)?phone|mobile|tel|fax|whatsapp|call|dial|{phoneVerb} (me|us|him|her|them|you|number))'
  phoneVerb: '(?i:call(ed|ing)|ring|cell|sms|text|reach(ed)?|contact)'
  # Words that may stand between those and a number. "call took 1234567 ns" has none.
  filler: '(?i:me|us|him|her|them|you|my|our|his|your|the|this|is|was|at|on|to|from|back|please|now|number|no|nr|support|office|desk|home|work)'
  phoneLead: '{phoneName}=|{start}({phoneWord}|cell|calling)[.:#,]* +({filler}[.:#,?]* +)*"?'
  # Any words may stand before a number that starts as only a phone number does.
  looseLead: '{start}({phoneWord}|{phoneVerb})([ .,:][ A-Za-z,:()''"]*)?[ :"]'
  dialled: '(0\d|\(0?\d\d\d?\))(([ ./-]| / )?\d){6,11}|\d{3}[ -]\d{3}[ -]\d{3,4}'
rules:
  # A match in which "secret" takes no part masks nothing. Here: the password and the host of a URL.
  - { type: EMAIL, pattern: '://[^ \t\r\n/:@"]*:[^ \t\r\n/?=&,;"]*@|(?<secret>[])' }
  - type: EMAIL
    pattern: '{mailbox}@{domain}(?![A-Za-z])'
    except: '.*\.(service|socket|timer|slice|png|jpe?g|gif|svg|webp)' # systemd's units, and logo@2x.png

  - { type: IPV4, pattern: '(?<![\d.])[012](\.\d+){6,}|(?<secret>[])' } # an object identifier
  # Versions. After a name that might be a host's, only one that starts with a single digit.
  - type: IPV4
    pattern: '({browser}/\d+|((?<![a-z])version|Version|VERSION)[ =]\d+|(?<![\w./-])([A-Z][A-Za-z]*[a-z]/\d|(v|rv:|ver=|build=)\d+))(\.\d+){3,}(?![\d:])|(?<secret>[])'
  - { type: IPV4, pattern: '(?<!\d){ipv4}(?!\d)' }
  # In a host's name. After a longer number, it is the end of a date.
  - type: IPV4
    pattern: '((?<![\d-])|(?<=[A-Za-z])\d{0,3}-)(?<secret>{hyphenated})([A-Za-z-][\w-]*)?(\.[\w-]+)+\.[A-Za-z]{2}|{start}(ip|ec2)-(?<secret>{hyphenated})(?!\d)'

  # A fingerprint is no address, and nor is a name such as Face::add.
  - { type: IPV6, pattern: '{hex}{2}(:{hex}{2}){8,}|(?<secret>[])' }
  - { type: IPV6, pattern: '{start}({ipv6}){end}', except: '\D*' }
  - { type: IPV6, pattern: '{start}(?<secret>{hex}(\.{hex})+)\.ip6\.arpa' }

  # A time's zone starts no number.
  - { type: PHONE, pattern: ':\d\d([.,]\d+)? \+1[0-4][0134][05]\b|(?<secret>[])' }
  # Nine digits in a row end a number: what follows is another. +12.345678 is a fraction.
  - type: PHONE
    pattern: '{start}({international}( 0\d{2,4}[ /-]?\d{5,8})?|{northAmerican}){extension}?{end}'
    except: '\+[\d ./()-]*\d{9}[ ./-][1-9].*|\+\d+\.\d{1,8}'
  # Any other way of writing one needs a name or a word nearby. Dates, addresses and times in milliseconds are none.
  - type: PHONE
    pattern: '({phoneLead}|{looseLead})((19|20)\d\d[/-][01]\d[/-][0-3]\d[\d :.]*|[0-3]?\d[./][0-3]?\d[./]20\d\d[\d :]*|{ipv4}|1[5-9]\d{11})|system call|(?<secret>[])'
  - { type: PHONE, pattern: '{looseLead}(?<secret>{dialled}{extension}?){end}' }
  - { type: PHONE, pattern: '{phoneLead}(?<secret>{anyPhone}{extension}?)(?!\d)' }
  - type: PHONE
    pattern: '(?<![\w.-])(?<secret>\(?\d{2,4}\)?([ .-]\d{2,4}){2,4})[ -]\(?(?i:mobile|cell|fax|office)(?![\w=:])'
    except: '\d{4}-\d\d-\d\d[ -]\(?[A-Za-z]+'

  # No number of the United States starts with 000, 666 or 9, or has a group of zeros.
  - { type: SSN, pattern: '(?<![\w.-])[0-8]\d\d-\d\d-\d{4}(?![\w-])', except: '(000|666)-\d\d-\d{4}|\d{3}-(00-\d{4}|\d\d-0000)' }
  - { type: SSN, pattern: '({start}(?i:ssn|social[ _-]?security)|Ssn|SSN)(?i:_?(number|no))?{fewWords}(?<secret>\d{3}[ .-]?\d\d[ .-]?\d{4}){end}' }
