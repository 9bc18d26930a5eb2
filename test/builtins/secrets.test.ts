// What the two masking built-ins find in a line. «…» marks the text that must go.
import { describe, expect, test } from 'vitest';
import { maskedLines } from '../logs/support.js';
import { jwt, PEM_LINES, vendorKeys } from '../support/secrets.js';

const MARKED = {
  PASSWORD: [
    'DB_PASSWORD=«s3!#x»&user=bo',
    'password=«a&b,c»; next',
    'password="«a \\"b\\" c»" pwd=\'«it\'\'s»\' x=1',
    'password = «a» and newPassword: «b» and password= «c» ok',
    'password="«never closed»',
    'User(name=ann, password=«abc») {passphrase: «x»} map[passwd:«y» user:z]',
    '<password>«a b»</password> params["password"]=«c»',
    'Server=x;Pwd=«ab!c»;Uid=me db_pass=«x» pass=«y»',
    "mysql --password «abc» -v; CREATE USER a IDENTIFIED BY '«b c»'",
    "{'password': '«a b»', :password => \"«c»\"}",
    'cut {"password":«12»,"b":"{\\"password\\":\\"«a b»\\",\\"c',
    'next=%2Fa%3Fpassword%3D«abc»',
    'password=«a+password:» «b»',
    'msg="failed: " dir=C:\\temp password="«a»" msg="x " raw=a\\nb pwd="«!b»"',
    '"CORP\\\\db_password": "«a»" {["password"]="«b»"} env()["PWD_PASS"] = «c»',
    'password==«a» pwd=>«b» passwd:=«c»',
    'password=«a»|user=b user%5Bpassword%5D=«c»&d=1 next=pg%3A%2F%2Fapp%3A«e»%40db%2Fx',
    "\x1b[36mpassword\x1b[0m=«a» { password: \x1b[32m'«b c»'\x1b[39m }",
    '{\\x22password\\x22:\\x22«a b»\\x22} {&quot;password&quot;:&quot;«c d»&quot;}',
    'password == \'«a»\' pwd: «{ v: [1] }x» dbPass=«b» MYSQL_PWD=«/c» password="« d»"',
    `[('password', '«a»')] <p name="password" value="«b»"/> <w:Password Type="Text">«c»</w:Password>`,
    'app:«a»@tcp(db:3306)/shop jdbc:oracle:thin:scott/«b»@db curl -u admin:«c» mysql -uroot -p«d» -password «e»',
    'redis://:«p@ss»@10:6379/0 https://u:«a/b»@host/x',
  ],
  TOKEN: [
    'token=«abc», client_secret=«x» X-Api-Key: «k» accessToken:«y» --api-key «z»',
    'Authorization: Basic «YWJj==» ok; proxy-authorization=«abc» ok',
    'Authorization: «Custom2 abc» ok SECRET_KEY_BASE=«a» API Key: «b»',
    "Cookie: «a=Mon Jan 01; b=O'Neil;  sid=c» next",
    'clone https://«0123456789abcdef01234567»@git/r.git',
    'Authorization: Digest «username="a", response="b"»',
    'curl -H \'Cookie: «a=1; b="x y"; c=3»\' -v',
    'Set-Cookie: «sid=abc; Path=/» done',
    'with bearer «abc123» and ?X-Amz-Signature=«0f»&a=1',
  ],
  JWT: [`id «${jwt()}».`, `cut «${jwt().split('.').slice(0, 2).join('.')}»`],
  API_KEY: vendorKeys().map((key) => `key «${key}», again\\n«${key}»`),
  PRIVATE_KEY: [`key="«${PEM_LINES.join('\\n')}»" next`, `key="«${PEM_LINES.slice(0, 2).join(' ')}»" next`],
  CARD: [
    '«4111-1111-1111-1111» card_«5555555555554444», «378282246310005» «3782 822463 10005»',
    'card=«4111+1111+1111+1111»&b=«4111%201111%201111%201111»',
    '«4111 1111 1111 1111» 123 and 6024 «5555 5555 5555 4444»',
  ],
  IBAN: ['«DE89370400440532013000» «GB82 WEST 1234 5698 7654 32» «BE68 5390 0754 7034» EUR'],
  EMAIL: [
    "<«ann.b+c@mail.example.com»> '«o'b@example.com»' «büro@example.de».",
    'a\\n«ann@example.com» %3C«ann%40example.com»%3E \x1b[1m«ann@example.com» 给«ann@example.com»的',
  ],
  IPV4: ['«10.0.0.1»:80 host/«10.0.0.2» Gateway/«10.0.0.3» «10.0.0.4»-«10.0.0.9» ip«10.0.0.5».443'],
  IPV6: ['[«2001:db8::1»]:80 «::1» «fe80::1»%eth0 «::ffff:192.0.2.1» «2001:0db8:0:0:0:ff00:42:8329»'],
  PHONE: [
    '«+1 202 555 0143», «(202) 555-0199» «202-555-0143» «+4930123456» 12:00:00',
    'tel: «030 123456» mobile=«2025550143» 12',
  ],
};

describe.each(Object.entries(MARKED))('%s', (type, lines) => {
  test.each(lines.map((line, index) => ({ line, index })))('$index', async ({ line }) => {
    const masked = line.replace(/«.*?»/g, `<${type}>`);
    const clear = line.replace(/[«»]/g, '');
    expect([await maskedLines(clear, { mask: type }), await maskedLines(clear)]).toEqual([masked, masked]);
  });
});

test.each([
  'Failed password for root; Bearer token expired; the secret is out',
  'password= next=1 tokens=3 token_count=4 tokenizer=x pass: 2 bypass=1 Token::new',
  'PWD=/home/ann ; cat /etc/passwd: denied',
  'http://host:8080/a/@b and task-0123456789abcdefghijklmnop',
  '4111111111111112 0.4111111111111111 x4111111111111111 blk_-4111111111111111 1790000000000 DE89370400440532013001',
  'Chrome/124.0.0.0 MyApp/1.2.3.4 v10.2.3.4 version 1.2.3.4 999.1.1.1',
  'msg="Enter password:" user="ann" tests pass=12 proxy_pass: up (using password: YES) NOPASSWD: ALL',
  'http://localhost:3000?to=a@b getty@tty1.service logo@2x.png +12.345678 at 1.3.6.1.4.1.9.9 12:00:00.123 +1000 12345',
  'Face::add std::vector 12:00:00 00:00:5e:00:53:01 aa:bb:cc:dd:ee:ff:00:11:22:33',
  '12:00:00 +1000 2025 on 2024-01-01 +0200 took 1234567890 root@localhost',
])('%s is left alone', async (line) => {
  expect(await maskedLines(line)).toBe(line);
});
