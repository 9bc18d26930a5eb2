// The kernel of one grammar of a list: takes the texts that the list's kernel has gathered, and packs what it finds in them.
import { FIELDS_FIELD } from '../../src/compiler/tables/layout';
import { ENDS_IN_MODE, HAS_TEXT, IS_WARNED, WRITES_EVENT, WRITES_TEMPLATE } from '../../src/runtime/record-protocol';
import { allocate, resetLists } from '../lists';
import { addRecord, FRAME_BYTES, Frame, RECORD_BYTES, recordAt, records } from '../records/record';
import { isOn } from '../records/settings';
import { fields, variables } from '../records/spans';
import { warnings, warnOfTokens } from '../records/warnings';
import { restart } from '../scan/scan';
import { trailEnd } from '../scan/scratch';
import { receiveTexts, textStart } from '../scan/text';
import { Found, found } from './found';

let frames = 0;

/** The texts go to `textAddress`. Returns the address for their frames, whose `flags` have each text's place in the list's kernel. */
export function beginTexts(bytes: i32, count: i32): i32 {
  restart(bytes + 64);
  resetLists(trailEnd());
  frames = allocate(FRAME_BYTES * count);
  return frames;
}

export function readTexts(bytes: i32, count: i32): void {
  for (let frame = frames; frame < frames + FRAME_BYTES * count; frame += FRAME_BYTES) {
    const record = inline.always(addRecord(0, 0, HAS_TEXT));
    record.textStart = textStart + changetype<Frame>(frame).start;
    record.textEnd = textStart + changetype<Frame>(frame).end;
  }
  receiveTexts(bytes);
}

/** `firstField` is where the list has this grammar's fields. Only the last grammar wins in spite of a warning. */
export function packFound(firstField: i32, isLast: bool): i32 {
  let frame = changetype<Frame>(frames);
  for (let address = records.start; address < records.end; address += RECORD_BYTES) {
    const record = recordAt(address);
    const flags = record.flags & (IS_WARNED | ENDS_IN_MODE);
    const counts = isLast || flags === 0;
    warnings.cutTo(0);
    if (counts) warnOfTokens(record);
    const variableBytes =
      counts && isOn(WRITES_TEMPLATE | WRITES_EVENT) ? record.variablesEnd - record.firstVariable : 0;
    const fieldBytes = counts ? record.fieldsEnd - record.firstField : 0;
    const packed = changetype<Found>(
      found.reserve(i32(offsetof<Found>()) + variableBytes + fieldBytes + warnings.length + 4),
    );
    packed.flags = flags;
    packed.fault = record.fault;
    packed.detail = record.detail;
    packed.variableBytes = variableBytes;
    packed.fieldBytes = fieldBytes;
    packed.warningBytes = warnings.length;
    const shift = frame.flags - frame.start;
    copyAdding(packed.variables, variables.start + record.firstVariable, variableBytes, i32x4.splat(shift));
    const moved = i32x4(shift, shift, firstField - load<i32>(FIELDS_FIELD), 0);
    copyAdding(packed.fields, fields.start + record.firstField, fieldBytes, moved);
    if (warnings.length > 0) memory.copy(packed.warnings, warnings.start, warnings.length);
    found.end = packed.end;
    frame = changetype<Frame>(changetype<i32>(frame) + FRAME_BYTES);
  }
  return changetype<i32>(found);
}

function copyAdding(to: i32, from: i32, bytes: i32, added: v128): void {
  for (let at = 0; at < bytes; at += 16) v128.store(to + at, i32x4.add(v128.load(from + at), added));
}
