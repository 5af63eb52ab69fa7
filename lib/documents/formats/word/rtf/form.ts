import { checkBox } from '../../../model/index.js';
import { FORM } from '../fields.js';
import { controlIn, groupsIn, type RtfGroup } from './parse.js';

/** The state of a check box or drop-down, whose field has no result text. */
export function formValue(form: RtfGroup, textOf: (group: RtfGroup | undefined) => string): string {
  const settings = groupsIn(form).find((group) => controlIn(group, 'fftype')) ?? form;
  const [type, result = FORM.unchanged, initial = 0] = ['fftype', 'ffres', 'ffdefres'].map(
    (word) => controlIn(settings, word)?.value,
  );
  const chosen = result === FORM.unchanged ? initial : result;
  if (type === FORM.checkBox) return checkBox(chosen > 0);
  return type === FORM.dropDown ? textOf(groupsIn(settings, 'ffl')[chosen]) : '';
}
