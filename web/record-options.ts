import { ERROR_TYPE } from './answers.js';
import { byId, setOptions } from './dom.js';
import { MaskPicker } from './mask-picker.js';
import type { Settings } from './work.js';

/** The controls of the records view. Each is named after the query parameter that it sets. */
export class RecordOptions {
  private readonly controls = byId('record-options', HTMLElement);
  private readonly fields = [
    ...this.controls.querySelectorAll<HTMLInputElement | HTMLSelectElement>('select, input[type=text]'),
  ];
  private readonly included = [...this.controls.querySelectorAll<HTMLInputElement>('[name=include]')];
  private readonly startsWith = byId('starts-with', HTMLSelectElement);
  private readonly mask: MaskPicker;
  /** The user's choice, which outlasts a typo that takes its type from the picker. */
  private chosenStart = '';

  constructor(onChange: () => void) {
    this.mask = new MaskPicker(onChange);
    this.startsWith.addEventListener('input', () => {
      this.chosenStart = this.startsWith.value;
    });
    for (const control of [...this.fields, ...this.included]) control.addEventListener('input', onChange);
  }

  get query(): Settings {
    // A list that is still being typed may end in a comma, and the server refuses an empty item.
    const values = this.fields.map(({ name, value }) => [name, value.replace(/^[\s,]+|[\s,]+$/g, '')]);
    const include = this.included.flatMap(({ checked, value }) => (checked ? value : [])).join(',');
    return { mask: this.mask.query, ...Object.fromEntries(values), include };
  }

  get settings(): Settings {
    return { ...this.query, mask: this.mask.value, startsWith: this.chosenStart };
  }

  set settings(query: Settings) {
    this.chosenStart = query.startsWith ?? '';
    this.mask.value = query.mask ?? '';
    // Its types are not known until the grammar has compiled.
    if (query.startsWith) this.startsWith.add(new Option(query.startsWith));
    for (const field of this.fields) field.value = query[field.name] ?? '';
    for (const box of this.included) box.checked = query.include?.split(',').includes(box.value) ?? box.defaultChecked;
    const more = byId('more-options', HTMLDetailsElement);
    more.open = this.fields.some((field) => more.contains(field) && field.value !== '');
  }

  offer(types: string[]): void {
    this.mask.offer(types);
    const options = types.filter((type) => type !== ERROR_TYPE).map((type): [string, string] => [type, type]);
    setOptions(this.startsWith, [['', 'any line'], ...options], this.chosenStart);
  }
}
