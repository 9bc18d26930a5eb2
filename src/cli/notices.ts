// What the command says to a person. Much of it quotes a grammar or an input, which must not steer the terminal.
import { printable } from '../common/printable.js';

export function printableLines(text: string): string {
  return text.replace(/[^\n]+/g, printable);
}

export function tell(text: string): void {
  process.stderr.write(`${printableLines(text)}\n`);
}
