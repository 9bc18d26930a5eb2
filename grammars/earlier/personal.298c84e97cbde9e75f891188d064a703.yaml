name: personal
description: Addresses and phone numbers, for the option mask. The group "secret" is the part that goes.
definitions:
  # Spelled as in secrets.yaml.
  escape: '\\+([nrt]|u[0-9A-Fa-f]{4})|%(0[9ADad]|[23][0-9A-Fa-f]|5[BDbd])|\x1b\[[\d;]*m'
  start: '{escape}|(?<![A-Za-z0-9])'
  end: '(?![A-Za-z0-9])'

  # Alphabets that put spaces between words. In other scripts an address may touch the text.
  letter: '[A-Za-z\u00c0-\u00d6\u00d8-\u00f6\u00f8-\u07ff]'
  wordPart: '{letter}|[\d_]'
  mailbox: '{wordPart}({wordPart}|[.%+-]|''{letter})*'
  domain: '({wordPart}|-)+(\.({wordPart}|-)+)*\.({letter}{2,}|xn--[a-z\d-]+)'

  hex: '[0-9A-Fa-f]'
  octet: '25[0-5]|2[0-4]\d|[01]?\d\d?'
  ipv4: '{octet}(\.{octet}){3}'
  group: '{hex}{1,4}'
  groups: '{group}(:{group})*'
  ipv6: '({group}:){6}({group}:{group}|{ipv4})|{groups}::({groups}|({group}:)*{ipv4})?|::({groups}|({group}:)*{ipv4})'
  browser: 'Chrom(e|ium)|CriOS|Edg(e|A|iOS)?|OPR|Opera|Firefox|FxiOS|Safari|Version|Browser|Vivaldi|Electron'

  international: '(\+|%2[Bb])[1-9]([ .-]?\(?\d\)?){6,13}[ .-]?\d'
  northAmerican: '(1[ .-])?(\([2-9]\d\d\) ?\d{3}[ .-]|[2-9]\d\d(-\d{3}-|\.\d{3}\.))\d{4}'
rules:
  # A match in which "secret" takes no part masks nothing. Here: the password and the host of a URL.
  - { type: EMAIL, pattern: '://[^ \t\r\n/:@"]*:[^ \t\r\n/?=&,;"]*@|(?<secret>[])' }
  - type: EMAIL
    pattern: '({escape})?(?<secret>{mailbox}(@|%40|\\+u0040){domain})(?![A-Za-z])'
    except: '.*\.(service|socket|timer|slice|png|jpe?g|gif|svg|webp)' # systemd's units, and logo@2x.png

  - { type: IPV4, pattern: '(?<![\d.])[012](\.\d+){6,}|(?<secret>[])' } # an object identifier
  # Versions. After a name that might be a host's, only one that starts with a single digit.
  - type: IPV4
    pattern: '({browser}/\d+|(?<![\w./-])([A-Z][A-Za-z]*[a-z]/\d|(v|rv:|[Vv]ersion[ :=] ?)\d+))(\.\d+){3,}(?![\d:])|(?<secret>[])'
  - { type: IPV4, pattern: '({escape}|(?<!\d))(?<secret>{ipv4})(?!\d)' }

  # A fingerprint is no address, and nor is a name such as Face::add.
  - { type: IPV6, pattern: '{hex}{2}(:{hex}{2}){8,}|(?<secret>[])' }
  - { type: IPV6, pattern: '{start}(?<secret>{ipv6}){end}', except: '\D*' }

  # A time's zone starts no number.
  - { type: PHONE, pattern: ':\d\d([.,]\d+)? \+1[0-4][0134][05]\b|(?<secret>[])' }
  # Nine digits in a row end a number: what follows is another. +12.345678 is a fraction.
  - { type: PHONE, pattern: '{start}(?<secret>{international}|{northAmerican}){end}', except: '.*\d{9}[ .-].*|\+\d+\.\d{1,8}' }
  # Any other way of writing one needs a name.
  - type: PHONE
    pattern: '(?i:phone|mobile|(?<![a-z])(tel|fax|msisdn))(?i:[_-]?(number|no))?\\*["'']? ?[:=] ?\\*["'']?(?<secret>\+?\(?\d\)?([ ./-]?\(?\d\)?){5,13}[ ./-]?\d)(?!\d)'
    except: '.*\d{9}[ ./-].*'
