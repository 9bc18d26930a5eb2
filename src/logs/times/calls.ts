import type { HostCalls } from '../../common/kernel-border.js';
import { decodeUtf8 } from '../../common/utf8.js';
import { TIME_FORMATS } from '../../compiler/grammar/grammar.js';
import type { Kernel } from '../../runtime/kernel.js';
import { layoutOfShape } from './shapes.js';
import { offsetIn, zoneOfOption } from './zones.js';

/** Answers what a kernel asks while it converts times. */
export function timeCallsFor(kernel: Kernel, timezone?: string): Pick<HostCalls, 'layOutTime' | 'zoneOffset'> {
  const local = zoneOfOption(timezone);
  return {
    layOutTime(shape, bytes, fieldBytes, format, layout) {
      const { views } = kernel;
      const text = decodeUtf8(views.bytes, shape, shape + bytes);
      views.words.set(layoutOfShape(text, fieldBytes, TIME_FORMATS[format - 1]), layout / 4);
    },
    zoneOffset: (zone, seconds) => offsetIn(zone, seconds, local),
  };
}
