import { attribute, classOf, parentOf, type Element } from './dom.js';
import { laidOver, NO_STYLE, parseStyle, utilityStyle, type Style } from './style.js';

/** One step of a selector: names such as `p`, `.price` and `#total`, which one element must all have. */
interface Step {
  names: string[];
  /** The step after it must be its child, and not just lie somewhere inside it. */
  isParent: boolean;
}

interface Rule {
  /** From the element itself outwards. */
  steps: Step[];
  style: Style;
  /** Specificity, and then order. */
  rank: number;
}

const NO_RULES: Rule[] = [];
const SIMPLE_SELECTOR = /^[\w.#*\s>-]{1,200}$/;
const PSEUDO_ELEMENT = /::?(?:before|after|marker)$/;
/** At-rules whose content always applies on a screen. */
const UNCONDITIONAL = /^@(?:layer|supports|media\s+(?:only\s+)?(?:all|screen)\s*(?:,|$))/i;
const MEANINGFUL =
  /display|visibility|decoration|vertical|position|float|margin|padding|white-sp|font-fam|select|content|list-st/i;
/** Bound the work for each element: no hand-written sheet has more rules for one name, or reaches further up. */
const MAX_RULES_PER_NAME = 64;
const MAX_ANCESTORS = 32;

const namesIn = (compound: string): string[] =>
  (compound.match(/[.#]?[\w-]+/g) ?? []).map((name) => (/^\w/.test(name) ? name.toLowerCase() : name));

const combined = (under: Style, over: Style): Style =>
  under === NO_STYLE ? over : over === NO_STYLE ? under : laidOver(under, over);

function hasName(element: Element, name: string): boolean {
  if (name[0] === '#') return attribute(element, 'id') === name.slice(1);
  if (name[0] !== '.') return element.tagName === name;
  const [classes, wanted] = [classOf(element), name.slice(1)];
  return classes === wanted || (classes.includes(wanted) && classes.split(/\s+/).includes(wanted));
}

const hasNames = (element: Element, names: string[]): boolean => names.every((name) => hasName(element, name));

function matches(element: Element, steps: Step[]): boolean {
  let candidate: Element | undefined = element;
  let reach = MAX_ANCESTORS;
  for (const step of steps) {
    while (candidate && !hasNames(candidate, step.names)) {
      if (step === steps[0] || step.isParent || --reach < 0) return false;
      candidate = parentOf(candidate);
    }
    if (!candidate) return false;
    candidate = parentOf(candidate);
  }
  return true;
}

/** The innermost blocks of a style sheet, and whether each depends on a condition such as the window's width. */
function* blocksOf(css: string): Generator<{ selectors: string; body: string; isConditional: boolean }> {
  const open: string[] = [];
  let conditions = 0;
  let start = 0;
  const isCondition = (prelude: string): boolean => !UNCONDITIONAL.test(prelude);
  for (const { 0: brace, index } of css.matchAll(/[{}]/g)) {
    const text = css.slice(start, index);
    start = index + 1;
    if (brace === '{') {
      open.push(text.slice(text.lastIndexOf(';') + 1).trim());
      if (isCondition(open.at(-1)!)) conditions++;
    } else if (open.length > 0) {
      const selectors = open.pop()!;
      if (isCondition(selectors)) conditions--;
      if (!selectors.startsWith('@')) yield { selectors, body: text, isConditional: conditions > 0 };
    }
  }
}

/** Applies a page's own CSS. Only selectors of tags, classes and ids are followed. */
export class PageStyles {
  private readonly rules = new Map<string, Rule[]>();
  /** Names for which some rule, followed or not, makes an element show: on hover, say, or in a narrow window. */
  private readonly revealed = new Set<string>();
  private readonly inlineStyles = new Map<string, Style>();
  private readonly classLists = new Map<string, { rules: Rule[]; utility: Style }>();

  constructor(css: string) {
    let order = 0;
    for (const { selectors, body, isConditional } of blocksOf(css.replace(/\/\*[^]*?(?:\*\/|$)|<!--|-->/g, ''))) {
      const style = MEANINGFUL.test(body) ? parseStyle(body) : NO_STYLE;
      if (style === NO_STYLE) continue;
      for (const selector of selectors.split(',')) this.addRule(selector.trim(), style, isConditional, order++);
    }
  }

  of(element: Element): Style {
    let style = NO_STYLE;
    const classes = classOf(element);
    const byClass = classes ? this.forClasses(classes) : undefined;
    if (byClass) style = byClass.utility;
    if (this.rules.size > 0) {
      const id = attribute(element, 'id');
      const lists = [this.rules.get(element.tagName), byClass?.rules, id ? this.rules.get(`#${id}`) : undefined];
      let applied: Rule[] = NO_RULES;
      for (const list of lists) {
        for (const rule of list ?? NO_RULES) if (matches(element, rule.steps)) applied = [...applied, rule];
      }
      if (applied.length > 1) applied.sort((a, b) => a.rank - b.rank);
      for (const rule of applied) style = combined(style, rule.style);
    }
    const inline = attribute(element, 'style');
    if (!inline) return style;
    if (!this.inlineStyles.has(inline)) this.inlineStyles.set(inline, parseStyle(inline));
    return combined(style, this.inlineStyles.get(inline)!);
  }

  mayReveal(element: Element): boolean {
    const classes = classOf(element).match(/\S+/g) ?? [];
    const names = [element.tagName, `#${attribute(element, 'id')}`, ...classes.map((name) => `.${name}`)];
    return names.some((name) => this.revealed.has(name));
  }

  private forClasses(classes: string): { rules: Rule[]; utility: Style } {
    let known = this.classLists.get(classes);
    if (!known) {
      const names = classes.split(/\s+/);
      // A class that the page defines for itself means what the page says.
      const utilities = names.flatMap((name) => (this.rules.has(`.${name}`) ? [] : (utilityStyle(name) ?? [])));
      const rules = names.flatMap((name) => this.rules.get(`.${name}`) ?? []);
      this.classLists.set(classes, (known = { rules, utility: utilities.reduce(laidOver, NO_STYLE) }));
    }
    return known;
  }

  private addRule(written: string, declared: Style, isConditional: boolean, order: number): void {
    const selector = written.replace(PSEUDO_ELEMENT, '');
    if (selector !== written && !declared.sign) return;
    const style = selector === written ? declared : laidOver(NO_STYLE, { sign: declared.sign });
    const compounds = selector.split(/\s*(>)\s*|\s+/).filter(Boolean);
    const own = namesIn(compounds.at(-1)?.split(/[:[]/, 1)[0] ?? '');
    const key = own.at(-1);
    if (!key) return;
    const isFollowed = !isConditional && SIMPLE_SELECTOR.test(selector);
    const isShowing = (style.display && style.display !== 'none') || style.isInvisible === false;
    if (isShowing && (!isFollowed || /[.#]/.test(selector))) {
      for (const name of own.length > 1 ? own.filter((one) => /^[.#]/.test(one)) : own) this.revealed.add(name);
    }
    if (!isFollowed) return;
    const steps = compounds
      .flatMap((compound, at) =>
        compound === '>' ? [] : { names: namesIn(compound), isParent: compounds[at + 1] === '>' },
      )
      .reverse();
    const weights = steps.flatMap(({ names }) =>
      names.map((name) => (name[0] === '#' ? 1e4 : name[0] === '.' ? 100 : 1)),
    );
    const rules = this.rules.get(key) ?? this.rules.set(key, []).get(key)!;
    const specificity = weights.reduce((sum, weight) => sum + weight, 0);
    if (rules.length < MAX_RULES_PER_NAME) rules.push({ steps, style, rank: specificity * 2 ** 24 + order });
  }
}
