// condition  = either
// either     = both { "or" both }
// both       = negation { "and" negation }
// negation   = "not" negation | comparison
// comparison = operand [ ( ">" | "<" | ">=" | "<=" | "==" | "!=" ) operand ]
// operand    = number | name | "(" either ")"
// Every value is a number: true is 1, and anything but 0 holds.

export interface Facts {
  /** By dotted path. */
  quota: ReadonlyMap<string, number>;
  errorCount: number;
}

export interface Condition {
  /** The facts it names, so that no others need be looked up. */
  needs: ReadonlySet<keyof Facts>;
  holds(facts: Facts): boolean;
}

export class ConditionError extends Error {
  /** `position` counts characters from 1. */
  constructor(
    problem: string,
    readonly position: number,
  ) {
    super(`${problem} at position ${position}`);
  }
}

type Value = (facts: Facts) => number;

interface Token {
  text: string;
  position: number;
}

const TOKEN = /-?\.?\d[\w.]*|[a-z_]\w*(?:\.[\w-]+)*|[<>=!]=|\S/gi;
const NUMBER = /^-?(\d+(\.\d*)?|\.\d+)(e\d+)?$/i;
/** Keeps the parser's recursion far from the end of the stack. */
const MOST_TOKENS = 500;

const COMPARISONS = new Map<string, (left: number, right: number) => boolean>([
  ['>', (left, right) => left > right],
  ['<', (left, right) => left < right],
  ['>=', (left, right) => left >= right],
  ['<=', (left, right) => left <= right],
  ['==', (left, right) => left === right],
  ['!=', (left, right) => left !== right],
]);

export function parseCondition(source: string): Condition {
  const tokens = [...source.matchAll(TOKEN)].map((match) => ({ text: match[0], position: match.index + 1 }));
  const surplus = tokens[MOST_TOKENS];
  if (surplus) throw new ConditionError('the condition gets too long', surplus.position);
  const needs = new Set<keyof Facts>();
  if (tokens.length === 0) return { needs, holds: () => true };

  const peek = (): Token => tokens[0] ?? { text: '', position: source.length + 1 };
  const accept = (text: string): boolean => peek().text === text && Boolean(tokens.shift());
  function expected(what: string): ConditionError {
    const { text, position } = peek();
    return new ConditionError(`expected ${what} but found ${text ? `"${text}"` : 'the end'}`, position);
  }

  function joined(word: string, part: () => Value, quantifier: 'some' | 'every'): Value {
    const parts = [part()];
    while (accept(word)) parts.push(part());
    return parts.length === 1 ? parts[0]! : (facts) => Number(parts[quantifier]((value) => value(facts)));
  }
  const either = (): Value => joined('or', both, 'some');
  const both = (): Value => joined('and', negation, 'every');

  function negation(): Value {
    if (!accept('not')) return comparison();
    const value = negation();
    return (facts) => Number(!value(facts));
  }

  function comparison(): Value {
    const left = operand();
    const compare = COMPARISONS.get(peek().text);
    if (!compare) return left;
    tokens.shift();
    const right = operand();
    return (facts) => Number(compare(left(facts), right(facts)));
  }

  function operand(): Value {
    if (accept('(')) {
      const inner = either();
      if (!accept(')')) throw expected('")"');
      return inner;
    }
    const token = peek();
    const isName = /^[a-z_]/i.test(token.text) && !['and', 'or', 'not'].includes(token.text);
    if (!isName && !NUMBER.test(token.text)) throw expected('a number, a name or "("');
    tokens.shift();
    return isName ? named(token, needs) : () => Number(token.text);
  }

  const value = either();
  if (tokens.length > 0) throw expected('"and", "or" or the end');
  return { needs, holds: (facts) => value(facts) !== 0 };
}

function named({ text, position }: Token, needs: Set<keyof Facts>): Value {
  if (text === 'error_count') {
    needs.add('errorCount');
    return (facts) => facts.errorCount;
  }
  const path = ['balance', 'get_quota.balance'].includes(text) ? 'balance' : /^quota\.(.+)/.exec(text)?.[1];
  if (!path) throw new ConditionError(`unknown name "${text}"`, position);
  needs.add('quota');
  return (facts) => facts.quota.get(path) ?? 0;
}
