// Lines in the formats of the built-in grammars.
import { logText, seededRandom } from './inputs.js';

/** The *.log files of a folder, or generated lines in the combined format. */
export function accessLog(folder: string | undefined): string {
  if (folder) return logText(folder);
  const random = seededRandom(3);
  const pick = (choices: string[]): string => choices[random(choices.length)];
  const agents = [
    'curl/8.5.0',
    'Mozilla/5.0 (X11; Linux x86_64) AppleWebKit/537.36 (KHTML, like Gecko) Chrome/124.0.0.0 Safari/537.36',
  ];
  const line = (): string => {
    const time = `${10 + random(18)}/May/2026:${10 + random(14)}:${10 + random(50)}:${10 + random(50)} +0000`;
    const request = `${pick(['GET', 'GET', 'POST'])} /${pick(['blog', 'images/large', 'api/v2/items'])}/${random(1e6)} HTTP/1.1`;
    const referer = pick(['-', `https://shop.example/search?page=${random(90)}`]);
    return `192.0.2.${random(256)} - - [${time}] "${request}" ${pick(['200', '304', '404'])} ${random(1e5)} "${referer}" "${pick(agents)}"\n`;
  };
  return Array.from({ length: 2000 }, line).join('');
}

/** Each log line as a syslog message: in turn as in a file, RFC 3164 and RFC 5424. */
export function syslogLines(log: string): string {
  const random = seededRandom(4);
  const clock = (): string => `${10 + random(14)}:${10 + random(50)}:${10 + random(50)}`;
  const headers = [
    () => `May ${10 + random(18)} ${clock()} node-${random(500)} sshd[${random(32768)}]:`,
    () => `<${random(192)}>May ${10 + random(18)} ${clock()} node-${random(500)} cron:`,
    () => `<${random(192)}>1 2026-05-${10 + random(18)}T${clock()}Z node-${random(500)} shop ${random(32768)} - -`,
  ];
  return log.replace(/[^\r\n]+/g, (line) => `${headers[random(headers.length)]()} ${line}`);
}

/** The end of each log line as the message among some pairs. */
export function logfmtLines(log: string): string {
  const random = seededRandom(5);
  return log.replace(/[^\r\n]+/g, (line) => {
    const time = new Date(1_790_000_000_000 + random(1e9)).toISOString();
    const level = ['info', 'warn', 'error'][random(3)];
    return `ts=${time} level=${level} caller=main.go:${random(900)} msg=${JSON.stringify(line.slice(-10 - random(50)))} took=${random(900)}ms`;
  });
}
