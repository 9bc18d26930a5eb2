// A job's conditions, and where it finds a record's time and severity, as src/logs/conditions/program.ts lays them out.
// Every reference is an offset from the program's start.
import { ADDS_NOTHING } from '../../src/runtime/decision-protocol';

@shared
@unmanaged
export class Program {
  /** The first test of `where`, or HOLDS. */
  where: i32;
  /** The same for each route. */
  routes: i32;
  routesEnd: i32;
  /** Each of these is a Sources. */
  time: i32;
  level: i32;
  message: i32;
  /** The first are the names of the severities, in the order of their ranks. */
  levelWords: i32;
  levelWordsEnd: i32;
  timestampMember: i32;
  /** An ADDS_ constant, the subjects that `data` gains, and the field that a route is made of. */
  adds: i32;
  added: i32;
  addedEnd: i32;
  path: i32;
  /** For `newSince`, the first test of an earlier time; or FAILS. */
  earlier: i32;
  /** For `stats`: the subjects of `by`, that of `of` or 0, and the seconds of `every` or 0. */
  by: i32;
  byEnd: i32;
  measured: i32;
  every: i32;
}

/** Three lists of subjects that follow one another: members, fields, and members that count only as a wrapping does. */
@shared
@unmanaged
export class Sources {
  members: i32;
  fields: i32;
  lastMembers: i32;
  end: i32;
}

@shared
@unmanaged
export class Subject {
  kind: i32;
  /** The path of the member. */
  steps: i32;
  stepsEnd: i32;
  /** The bits of the names that the path may start with: see `sieveOf`. */
  sieve: i32;
  /** The name of the field, which may be empty, and which of its values is meant. */
  name: i32;
  nameEnd: i32;
  index: i32;
  /** The field's record, once the kernel has looked for it; before that -1. */
  field: i32;
  scale: i32;
}

@shared
@unmanaged
export class PathStep {
  kind: i32;
  /** Or the index. */
  name: i32;
  nameEnd: i32;
}

@shared
@unmanaged
export class Test {
  subject: i32;
  operator: i32;
  /** Literals; or for MATCHES, the class of each byte, which the automaton follows, and its start state. */
  operands: i32;
  operandsEnd: i32;
  ifTrue: i32;
  ifFalse: i32;
}

@shared
@unmanaged
export class Literal {
  kind: i32;
  text: i32;
  textEnd: i32;
  /** If it spells a time: that in UTC, without the Z and without zeros at the end of its fraction. */
  time: i32;
  timeEnd: i32;
}

export const SUBJECT_BYTES = i32(offsetof<Subject>());
export let base = 0;

/** 0 for a job that has none. */
export function placeProgram(address: i32): void {
  base = address;
}

export function addedValues(): i32 {
  return base === 0 ? ADDS_NOTHING : program().adds;
}

export function program(): Program {
  return changetype<Program>(base);
}

export function subjectAt(offset: i32): Subject {
  return changetype<Subject>(base + offset);
}
