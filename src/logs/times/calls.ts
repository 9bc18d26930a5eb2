import type { HostCalls } from '../../common/kernel-border.js';
import { decodeUtf8 } from '../../common/utf8.js';
import { TIME_FORMATS } from '../../compiler/grammar/grammar.js';
import { FIELD_ZONE, FIELD_ZONE_BYTES } from '../../compiler/tables/layout.js';
import type { Kernel } from '../../runtime/kernel.js';
import { layoutOfShape } from './shapes.js';
import { offsetIn, type Zone, zoneOfOption } from './zones.js';

/** Answers what a kernel asks while it converts times. */
export function timeCallsFor(kernel: Kernel, timezone?: string): Pick<HostCalls, 'layOutTime' | 'zoneOffset'> {
  const local = zoneOfOption(timezone);
  const zones = new Map<number, Zone>();
  const zoneOf = (field: number): Zone => {
    const { bytes, words } = kernel.views;
    const start = words[(field + FIELD_ZONE) / 4];
    const zone =
      zones.get(field) ?? zoneOfOption(decodeUtf8(bytes, start, start + words[(field + FIELD_ZONE_BYTES) / 4]));
    zones.set(field, zone);
    return zone;
  };
  return {
    layOutTime(shape, bytes, fieldBytes, format, layout) {
      const { views } = kernel;
      // With a space for each byte of a no-break space, places still count bytes.
      const text = decodeUtf8(views.bytes, shape, shape + bytes)
        .replaceAll('\u00a0', '  ')
        .replaceAll('\u202f', '   ');
      views.words.set(layoutOfShape(text, fieldBytes, TIME_FORMATS[format - 1]), layout / 4);
    },
    zoneOffset: (zone, seconds, field) => offsetIn(zone, seconds, field === 0 ? local : zoneOf(field)),
  };
}
