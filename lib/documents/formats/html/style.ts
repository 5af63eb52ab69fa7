import { scriptOfShift, type Marks } from '../../model/index.js';

/** What CSS says of an element, as far as it changes what the text means. */
export interface Style {
  /** `flex` stands for flexible boxes and grids, whose children are boxes of their own. */
  display?: 'none' | 'inline' | 'box' | 'block' | 'flex' | 'inline-flex' | 'table' | 'table-row' | 'table-cell';
  /** A margin, a float or a position parts it from the text beside it. */
  isSpaced?: boolean;
  isInvisible?: boolean;
  isUnselectable?: boolean;
  keepsLines?: boolean;
  strike?: boolean;
  script?: Marks['script'];
  /** The first of its font families. */
  font?: string;
  /** A tick, cross or box that a rule draws before or after it, or as its bullet. */
  sign?: string;
}

const DISPLAYS: [RegExp, Style['display']][] = [
  [/^none/, 'none'],
  [/^inline-(?:flex|grid)/, 'inline-flex'],
  [/^inline-/, 'box'],
  [/^(?:-\w+-)?(?:flex|grid|box)/, 'flex'],
  [/^table-cell/, 'table-cell'],
  [/^table-row$/, 'table-row'],
  [/^table$/, 'table'],
  [/^(?:block|list-item|flow-root|table)/, 'block'],
  [/^(?:inline|contents)/, 'inline'],
];
const EMS_PER_UNIT: Record<string, number> = {
  em: 1,
  rem: 1,
  ex: 0.5,
  px: 1 / 16,
  pt: 1 / 12,
  '%': 0.01,
  in: 6,
  cm: 2.4,
};
/** A narrower margin only adjusts the fit of letters. */
const SPACE_EMS = 0.18;
const SIGN = /^[✓✔✗✘✕✖❌✅☐☑☒]$/u;
const DECLARATION = /(?:^|;)\s*([a-z-]+)\s*:([^;!]*)/g;

function ems(length = ''): number {
  const [, number, unit = ''] = /^(-?\d*\.?\d+)([a-z%]+)/.exec(length) ?? [];
  return Number(number) * (EMS_PER_UNIT[unit] ?? 0) || 0;
}

function scriptOf(values: Map<string, string>): Style['script'] {
  const align = values.get('vertical-align');
  if (align === 'super' || align === 'sub') return align === 'sub' ? 'sub' : 'sup';
  const size = values.get('font-size') ?? '';
  // Filings write an exponent as small type at the top of the line.
  const isSmall = /small/.test(size) || (ems(size) > 0 && ems(size) < (/%|em/.test(size) ? 0.9 : 0.7));
  if (isSmall && (align === 'top' || align === 'text-top')) return 'sup';
  const offset = values.get('position') === 'relative' ? ems(values.get('bottom')) - ems(values.get('top')) : 0;
  return scriptOfShift(ems(align) + offset, 1);
}

function isSpaced(values: Map<string, string>): boolean {
  if (/left|right/.test(values.get('float') ?? '') || /absolute|fixed/.test(values.get('position') ?? '')) return true;
  for (const [name, value] of values) {
    if (!/^(?:margin|padding)(?:-left|-right|-inline.*)?$/.test(name)) continue;
    const [all, right = all, , left] = value.split(/\s+/);
    if (ems(right) >= SPACE_EMS || ems(left) >= SPACE_EMS) return true;
  }
  return false;
}

function signOf(value = ''): string | undefined {
  const quoted = /["'](.*)["']/.exec(value)?.[1] ?? '';
  const text = quoted.replace(/\\([\da-f]{1,4})/g, (_, code: string) => String.fromCharCode(parseInt(code, 16))).trim();
  return SIGN.test(text) ? text : undefined;
}

/** What `over` sets, and for the rest what `under` does. Every result has one shape, which keeps reading it fast. */
export function laidOver(under: Style, over: Style): Style {
  return {
    display: over.display ?? under.display,
    isSpaced: over.isSpaced ?? under.isSpaced,
    isInvisible: over.isInvisible ?? under.isInvisible,
    isUnselectable: over.isUnselectable ?? under.isUnselectable,
    keepsLines: over.keepsLines ?? under.keepsLines,
    strike: over.strike ?? under.strike,
    script: over.script ?? under.script,
    font: over.font ?? under.font,
    sign: over.sign ?? under.sign,
  };
}

export const NO_STYLE = laidOver({}, {});

/** `NO_STYLE` itself if the declarations set nothing that matters here. */
export function parseStyle(declarations: string): Style {
  const values = new Map<string, string>();
  for (const [, name, value] of declarations.toLowerCase().matchAll(DECLARATION)) values.set(name!, value!.trim());
  const says = (name: string, pattern: RegExp): boolean | undefined =>
    values.has(name) ? pattern.test(values.get(name)!) : undefined;
  const style: Style = {
    display: DISPLAYS.find(([pattern]) => says('display', pattern))?.[1],
    isSpaced: isSpaced(values) || undefined,
    isInvisible: says('visibility', /hidden|collapse/),
    isUnselectable: says('user-select', /none/) ?? says('-webkit-user-select', /none/),
    keepsLines: says('white-space', /^pre|break-spaces/),
    strike: says('text-decoration-line', /line-through/) ?? says('text-decoration', /line-through/),
    script: scriptOf(values),
    font: values.get('font-family')?.split(',', 1)[0]!.replace(/["']/g, '').trim(),
    sign: signOf(values.get('content') ?? values.get('list-style-type') ?? values.get('list-style')),
  };
  return Object.values(style).some((value) => value !== undefined) ? laidOver(NO_STYLE, style) : NO_STYLE;
}

/** The classes of Bootstrap and Tailwind that name their own effect, as their style sheets are in other files. */
const UTILITIES: [RegExp, Style][] = [
  [/^(?:\w+:|d-(?:\w\w-)?)?(?:flex|grid)$/, { display: 'flex' }],
  [/^(?:\w+:|d-(?:\w\w-)?)?inline-(?:flex|grid)$/, { display: 'inline-flex' }],
  [/^(?:\w+:|d-(?:\w\w-)?)?block$/, { display: 'block' }],
  [/^(?:\w+:|d-(?:\w\w-)?)?inline-block$|^(?:badge|sr-only|visually-?hidden|screen-reader-text)$/, { display: 'box' }],
  [/^(?:[mp][lrsex]-[1-9]\d?|(?:float|pull)-(?:left|right|start|end))$/, { isSpaced: true }],
  [/^(?:(?:text-decoration-)?line-through|strike-?through)$/, { strike: true }],
  [/^(?:align-super|superscript)$/, { script: 'sup' }],
  [/^(?:align-sub|subscript)$/, { script: 'sub' }],
];

const ANY_UTILITY = new RegExp(UTILITIES.map(([pattern]) => pattern.source).join('|'));

export function utilityStyle(className: string): Style | undefined {
  return ANY_UTILITY.test(className) ? UTILITIES.find(([pattern]) => pattern.test(className))![1] : undefined;
}
