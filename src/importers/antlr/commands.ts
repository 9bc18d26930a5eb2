// The commands after a rule's arrow, as the keys of one of our rules.
import { didYouMean } from '../../common/suggest.js';
import { MAIN_MODE, pushesOf, type Rule } from '../../compiler/grammar/grammar.js';
import { type AntlrFile, type Command, DEFAULT_MODE, type LexerRule, mistakeAt } from './syntax.js';

/** What becomes of a match. */
export type Outcome = Pick<Rule, 'type' | 'skip' | 'more' | 'channel'>;
export type Change = Pick<Rule, 'pop' | 'next' | 'push'>;

const WITH_ARGUMENT = ['type', 'channel', 'mode', 'pushMode'];
const COMMANDS = ['skip', 'more', 'popMode', ...WITH_ARGUMENT];

export function modeNameOf(mode: string): string {
  if (mode === DEFAULT_MODE) return MAIN_MODE;
  return mode === MAIN_MODE ? `${mode} mode` : mode;
}

/** The one change that has the effect of these, one after the other. */
export function inTurn(...changes: Change[]): Change {
  let pops = 0;
  let next: string | undefined;
  const pushes: string[] = [];
  for (const change of changes) {
    for (let left = Number(change.pop ?? 0); left > 0; left--) {
      if (pushes.pop() === undefined) [pops, next] = [pops + 1, undefined];
    }
    if (change.next !== undefined && pushes.length > 0) pushes[pushes.length - 1] = change.next;
    else next = change.next ?? next;
    pushes.push(...pushesOf(change));
  }
  // To leave a mode and enter another is to replace it.
  if (pops > 0 && pushes.length > 0 && next === undefined) [pops, next] = [pops - 1, pushes.shift()];
  return {
    ...(pops > 0 && { pop: pops === 1 || pops }),
    ...(next !== undefined && { next }),
    ...(pushes.length > 0 && { push: pushes.length === 1 ? pushes[0] : pushes }),
  };
}

export function readCommands(rule: LexerRule, file: AntlrFile): { outcome: Outcome; change: Change } {
  let outcome: Outcome = { type: rule.name };
  let channel: string | undefined;
  const changes: Change[] = [];
  const refuse = ({ place }: Pick<Command, 'place'>, message: string, hint: string): never => {
    throw mistakeAt(place, 'unsupported-command', `In the rule ${rule.name}, ${message}`, hint);
  };
  for (const command of rule.commands) {
    const { name, argument = '' } = command;
    if (!COMMANDS.includes(name) || WITH_ARGUMENT.includes(name) === (argument === ''))
      refuse(
        command,
        `${name}${argument && `(${argument})`} is no command.`,
        'They are skip, more, popMode, type(T), channel(C), mode(M) and pushMode(M).',
      );
    const number = /^\d+$/.test(argument) ? Number(argument) : undefined;
    if (name === 'skip' || name === 'more') outcome = { type: outcome.type, [name]: true };
    else if (name === 'popMode') changes.push({ pop: true });
    else if (name === 'channel') {
      const channels = ['DEFAULT_TOKEN_CHANNEL', 'HIDDEN', ...file.channels];
      if (number === undefined && !channels.includes(argument))
        refuse(
          command,
          `there is no channel ${argument}.`,
          didYouMean(argument, channels) ?? 'Declare it in "channels { }".',
        );
      channel = number === undefined ? argument : (channels[number] ?? argument);
      if (channel === channels[0]) channel = undefined;
    } else if (name === 'type') {
      if (number !== undefined || argument === 'EOF')
        refuse(command, `type(${argument}) is not supported.`, 'Name a type of token.');
      if (!file.hasVocabulary && !file.types.includes(argument))
        refuse(
          command,
          `there is no type ${argument}.`,
          didYouMean(argument, file.types) ?? 'Declare it in "tokens { }".',
        );
      outcome = { type: argument };
    } else {
      const mode = number === undefined ? argument : file.modes[number];
      if (!file.modes.includes(mode))
        refuse(
          command,
          `there is no mode ${argument}.`,
          didYouMean(argument, file.modes) ?? `Add "mode ${argument};".`,
        );
      changes.push({ [name === 'mode' ? 'next' : 'push']: modeNameOf(mode) });
    }
  }
  const change = inTurn(...changes);
  if (change.pop && change.push)
    refuse(rule, 'the commands both leave modes and enter several.', 'Use mode(M) in place of one pushMode(M).');
  if (channel && outcome.more) refuse(rule, 'channel stands beside more.', 'Move it to the rule that ends the token.');
  return { outcome: { ...outcome, ...(channel && !outcome.skip && { channel }) }, change };
}
