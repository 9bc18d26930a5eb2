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
    'Uid=sa;Pwd=«{a;x}}b}»;Database=x; Source=x;Password=«a b»;Initial Catalog=x',
    'Some { password: Some(W("«a b»")), pwd: «Optional[a b]», passwd: b\'«c»\' } [pwd=«a b», n=1]',
    'EnvVar{Name:DB_PASSWORD,Value:«a»,ValueFrom:nil,} <name>password</name><value>«b»</value>',
    'setPassword("«a»") auth=(\'ann\', \'«b»\') password: str = "«c»"; password -> «d»; password = “«e f»”',
    'password=«a»\\nuser=x password=«b\\nc» password=«d»\\x5Cnuser=x password=«e%20f»&u=x password=«g»#011x',
    '#033[32mpassword#033[0m=«a»#033[0m x',
    "mysql -h db -p«a» x; mysqldump -p'«a b»' x; mongosh -u ann -p «a» x; sshpass -p «a» ssh x",
    'docker login -u ann -p «a» x; sqlcmd -S db -P «a» -Q x; sqlplus scott/«a»@db; ldapsearch -w «a» x',
    'redis-cli --pass «a» x; [0 lua] "AUTH" "«a»"; ["redis-cli","-h","db","-a","«a b»","ping"]',
    "curl -sSLu ann:«a» -uann:«a» -u 'ann:«a b»' -u ann:'«a b»' --proxy-user :«a» x",
    "ALTER USER a WITH ENCRYPTED PASSWORD '«a»' x; alter role a password E'«a»'; PASSWORD $$«a b»$$ x",
    "IDENTIFIED WITH sha2 BY '«a»'; IDENTIFIED BY PASSWORD '«a»'; identified by «c7» replace «b»; x",
    "SET PASSWORD FOR 'a'@'b' = '«a»'; SET PASSWORD FOR a = PASSWORD('«a»'); WITH PASSWORD = N'«a»', x",
    'broker ann:«a/b»@mq:5672/x ann:«a=b,c»@db:5432 ann:«Zq7»@db; curl -u $USER:«/a» x',
    'password=«Summer#012345» password=«a#001b» Pwd=«a\\nb»;Uid=c password=«null,b» x%3Fpassword%3D«a%20b+c»',
    '"{""password"":""«a b»"",""user"":""c""}" [Password, «Zq7»] {password,<<"«a»">>} <entry key="password">«a»</entry>',
    '{"value":"«a»","name":"DB_PASSWORD"} [{"Name":"/db/password","Type":"x","Value":"«b»"},{"name":"pwd"},{"value":"c"}]',
    'create user ann identified by «tiger»; mysql -e "a; b" -p«a»',
    'mysqladmin -u root password «a»; CONNECT scott/«a»@db; redis-cli -h db AUTH «a»',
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
    '?sv=1&sig=«a%2Fb»&se=1 curl x -b \'«sid=a»\' x; key: "authorization" value «{ string_value: "a" }»',
    'Authorization: «HMAC-SHA256 a,b» aws_secret_access_key   «a» refresh token: «abcdefghijklmnop» expires',
    'sent Basic «YW5uOnNlY3JldA==» on',
    'Window{df0798e token=«Token{a64f992» Activity{de9231d u0 shop}}}',
    'with bearer «abc123» and ?X-Amz-Signature=«0f»&a=1',
  ],
  JWT: [`id «${jwt()}».`, `cut «${jwt().split('.').slice(0, 2).join('.')}»`],
  API_KEY: vendorKeys().map((key) => `key «${key}», again\\n«${key}»`),
  PRIVATE_KEY: [`key="«${PEM_LINES.join('\\n')}»" next`, `key="«${PEM_LINES.slice(0, 2).join(' ')}»" next`],
  CARD: [
    '«4111-1111-1111-1111» card_«5555555555554444», «378282246310005» «3782 822463 10005»',
    'card=«4111+1111+1111+1111»&b=«4111%201111%201111%201111»',
    'card «501800000009» and «501800000009» is my card; cc: «4111.1111.1111.1111» «180012345678905»',
    '«4111 1111 1111 1111» 123 and 6024 «5555 5555 5555 4444»',
  ],
  IBAN: [
    '«DE89370400440532013000» «GB82 WEST 1234 5698 7654 32» «BE68 5390 0754 7034» EUR «gb82 west 1234 5698 7654 32» sent',
  ],
  EMAIL: [
    "<«ann.b+c@mail.example.com»> '«o'b@example.com»' «büro@example.de».",
    'a\\n«ann@example.com» %3C«ann%40example.com»%3E \x1b[1m«ann@example.com» 给«ann@example.com»的',
  ],
  IPV4: [
    '«10.0.0.1»:80 host/«10.0.0.2» Gateway/«10.0.0.3» «10.0.0.4»-«10.0.0.9» ip«10.0.0.5».443',
    'ip-«10-0-0-1» ec2-«54-1-2-3».compute.example.com h«64-1-1-7».example.net',
  ],
  SSN: ['ssn=«219099999» SSN: «219 09 9999» id «219-09-9999», my social security number is «219099999»'],
  IPV6: ['[«2001:db8::1»]:80 «::1» «fe80::1»%eth0 «::ffff:192.0.2.1» «2001:0db8:0:0:0:ff00:42:8329»'],
  PHONE: [
    '«+1 202 555 0143», «(202) 555-0199» «202-555-0143» «+4930123456» 12:00:00',
    'call me at «0490 12 34 56» or «+44 20 7946 0958 ext. 12»; phone: «01.23.45.67.89», «001-202-555-0199x1234»',
    '«+1 202 555 0143» «+1 202 555 0144», «+49 30 123456 202-555-0199», «+49 30 123456 202.555.0199»',
    '(«+44) 20 7946 0958», «+54 9 (11) 2345-6789», «+49 711 1234567-890», «+49 30/1234567», «+12025550199»-20240101.wav',
    'tel: «8 (800) 555-35-35», Tel: «0120-12-3456», call Ann at «020 7946 0958», my cell is «2025550199»',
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
  'failed to refresh token: context deadline exceeded; invalid token: signature is invalid; password: required',
  'password=None token=null secret "db-creds" not found; the user is identified by the key',
  'mysql -u root -p -h db; docker run -u 1000:1000 -p 80:80; sudo -u ann mkdir -p /a; nginx:1.25@sha256:ab',
  "['id', 'password', 'email'] order 501800000009 app-2025-04-01-12-30-45.tar.gz version: 10.2.3.4",
  'call took 12345678 ns; called at 2025-04-01 08:00:00; reached 1000000 rows; call 1743494400120',
  'uses:actions/checkout@main npm:lodash@next user:root@localhost 12:30:01:root@web1 rsync -avu host:dir/file .',
  'file identified as text, node identified by hostname, at s.initializeEventListeners, find /var/lib/mysql -print',
  'delta +1048576; last call on 12/25/2026; system call 4294967295; backup-01-02-03-04.tar.gz auth=ClientCertificate',
  'pam_unix(passwd:chauthtok): password changed; getSecret("db"); INSERT INTO u ("password", "last_login") VALUES',
  'docker run --name mysql -p3306:3306 x; Basic Configuration2; pw=800 r8_register_allocation_spill_count_total',
  'Face::add std::vector 12:00:00 00:00:5e:00:53:01 aa:bb:cc:dd:ee:ff:00:11:22:33',
  '12:00:00 +1000 2025 on 2024-01-01 +0200 took 1234567890 root@localhost',
])('%s is left alone', async (line) => {
  expect(await maskedLines(line)).toBe(line);
});
