import fc from 'fast-check';
import { ConditionError, parseCondition } from '#lib/providers/condition.js';

const FACTS = {
  quota: new Map(Object.entries({ balance: 2.5, 'credits.remaining': 0, 'plans.0.per-day': 7 })),
  errorCount: 2,
};
const SEEDED = { seed: 1, numRuns: 500 };

test.each([
  ['', true],
  [' \n', true],
  ['quota.credits.remaining > 0 or error_count < 3', true],
  ['quota.credits.remaining > 0 and error_count < 3', false],
  ['balance == 2.5 and get_quota.balance==quota.balance', true],
  ['quota.plans.0.per-day >= 7', true],
  ['quota.no.such.key == 0 and quota.constructor == 0', true],
  ['1 or 0 and 0', true],
  ['(1 or 0) and 0', false],
  ['not error_count > 5', true],
  ['not 0 and 0', false],
  ['balance>-1 and .5 != 1e3', true],
  ['quota.credits.remaining', false],
])('%j is %s', (source, expected) => {
  expect(parseCondition(source).holds(FACTS)).toBe(expected);
});

test.each([
  ['errors < 3', 'unknown name "errors" at position 1'],
  ['balance > 0 or quota > 1', 'unknown name "quota" at position 16'],
  ['process.exit(1)', 'unknown name "process.exit" at position 1'],
  ['balance >', 'but found the end at position 10'],
  ['balance = 1', 'but found "=" at position 9'],
  ['balance > 0 && 1', 'but found "&" at position 13'],
  ['(balance > 0', 'expected ")" but found the end at position 13'],
  ['0 < balance < 5', 'but found "<" at position 13'],
  ['balance > 1.2.3', 'but found "1.2.3" at position 11'],
  ['1 and or 1', 'but found "or" at position 7'],
])('%j is refused', (source, message) => {
  expect(() => parseCondition(source)).toThrow(message);
});

test('endless nesting is refused without exhausting the stack', () => {
  expect(() => parseCondition('('.repeat(100_000))).toThrow(ConditionError);
});

describe('generated conditions', () => {
  // A term is its text, its value, and how tightly its outermost operator binds.
  const [OR, AND, NOT, COMPARISON, OPERAND] = [0, 1, 2, 3, 4];
  const within = (level, term) => (term.level < level ? `(${term.text})` : term.text);
  const COMPARE = {
    '>': (a, b) => a > b,
    '<': (a, b) => a < b,
    '>=': (a, b) => a >= b,
    '<=': (a, b) => a <= b,
    '==': (a, b) => a === b,
    '!=': (a, b) => a !== b,
  };
  const NAMES = {
    balance: 2.5,
    'get_quota.balance': 2.5,
    error_count: 2,
    'quota.plans.0.per-day': 7,
    'quota.absent': 0,
  };
  const operand = fc
    .oneof(
      fc.integer({ min: -3, max: 6 }).map((halves) => [String(halves / 2), halves / 2]),
      fc.constantFrom(...Object.entries(NAMES)),
    )
    .map(([text, value]) => ({ text, value, level: OPERAND }));
  const { term } = fc.letrec((tie) => {
    const joined = (word, level, combine) =>
      fc.tuple(tie('term'), tie('term')).map(([a, b]) => ({
        text: `${within(level, a)} ${word} ${within(level, b)}`,
        value: Number(combine(a.value !== 0, b.value !== 0)),
        level,
      }));
    return {
      term: fc.oneof(
        { maxDepth: 4 },
        operand,
        joined('or', OR, (a, b) => a || b),
        joined('and', AND, (a, b) => a && b),
        tie('term').map((a) => ({ text: `not ${within(NOT, a)}`, value: Number(a.value === 0), level: NOT })),
        fc
          .tuple(tie('term'), fc.constantFrom(...Object.keys(COMPARE)), tie('term'), fc.constantFrom('', ' '))
          .map(([a, sign, b, space]) => ({
            text: [within(OPERAND, a), sign, within(OPERAND, b)].join(space),
            value: Number(COMPARE[sign](a.value, b.value)),
            level: COMPARISON,
          })),
      ),
    };
  });

  test('have the value of the tree they were written from', () => {
    fc.assert(
      fc.property(term, ({ text, value }) => parseCondition(text).holds(FACTS) === (value !== 0)),
      SEEDED,
    );
  });

  test('are refused at the very position of a stray character', () => {
    const property = fc.property(term, term, fc.constantFrom(...'&|;$`"[+'), (a, b, stray) => {
      expect(() => parseCondition(`${a.text} ${stray} ${b.text}`)).toThrow(
        new RegExp(`position ${a.text.length + 2}$`),
      );
    });
    fc.assert(property, SEEDED);
  });

  test('any text either parses or is refused with a position inside it', () => {
    const piece = fc.oneof(
      fc.constantFrom('(', ')', ' ', 'and', 'or', 'not', '>', '=', '1', '.', 'quota.', 'balance'),
      fc.string(),
    );
    const property = fc.property(fc.array(piece), (pieces) => {
      const source = pieces.join('');
      try {
        return typeof parseCondition(source).holds(FACTS) === 'boolean';
      } catch (error) {
        return error instanceof ConditionError && error.position >= 1 && error.position <= source.length + 1;
      }
    });
    fc.assert(property, SEEDED);
  });
});
