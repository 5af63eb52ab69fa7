import type { Marks } from '../../../model/index.js';
import type { ParagraphRole } from '../../office/paragraphs.js';
import type { RtfHeader } from './header.js';
import type { Control } from './parse.js';

/** The formatting in force. Each group works on a copy. */
export interface State {
  style: Marks;
  font?: number;
  /** In half points, as is `rise`. */
  size?: number;
  rise?: number;
  isDropCapital?: boolean;
  hidden?: boolean;
  deleted?: boolean;
  role: ParagraphRole;
  list?: number;
  listLevel: number;
  inTable: boolean;
  /** How many characters stand in for each `\u`, for readers that know no Unicode. */
  substitutes: number;
  isRunningText: boolean;
}

export const INITIAL_STATE: State = {
  style: {},
  role: {},
  listLevel: 0,
  inTable: false,
  substitutes: 1,
  isRunningText: false,
};

const BODY_OUTLINE_LEVEL = 9;
/** What `\up` and `\dn` mean without a number, in half points. */
const USUAL_RISE = 6;

/** What a control word changes; undefined for a word that is not formatting we keep. */
export function stateChange({ word, value }: Control, state: State, header: RtfHeader): Partial<State> | undefined {
  const on = value !== 0;
  const styled = (change: Marks): Partial<State> => ({ style: { ...state.style, ...change } });
  switch (word) {
    case 'plain':
      return {
        style: { link: state.style.link },
        font: header.defaultFont,
        size: 0,
        rise: 0,
        hidden: false,
        deleted: false,
      };
    case 'b':
      return styled({ bold: on });
    case 'i':
      return styled({ italic: on });
    case 'strike':
    case 'striked':
      return styled({ strike: on });
    case 'super':
    case 'sub':
    case 'nosupersub':
      return styled({ script: word === 'super' ? 'sup' : word === 'sub' ? 'sub' : undefined });
    case 'up':
    case 'dn':
      return { rise: (value ?? USUAL_RISE) * (word === 'up' ? 1 : -1) };
    case 'fs':
      return { size: value };
    case 'dropcapli':
      return { isDropCapital: on };
    case 'v':
      return { hidden: on };
    case 'deleted':
      return { deleted: on };
    case 'f':
      return { font: value };
    case 'uc':
      return { substitutes: value ?? 1 };
    case 'pard':
      return { role: {}, listLevel: 0, inTable: false, isDropCapital: false };
    case 's':
      return { role: header.roles.get(value) ?? {} };
    case 'outlinelevel':
      return (value ?? 0) < BODY_OUTLINE_LEVEL ? { role: { heading: (value ?? 0) + 1, ...state.role } } : undefined;
    case 'ls':
      return { list: value };
    case 'ilvl':
      return { listLevel: value ?? 0 };
    case 'intbl':
    case 'itap':
      return { inTable: on };
    default:
      return undefined;
  }
}
