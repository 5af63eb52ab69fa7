// A large result crosses to the service in parts, because one message is decoded in one go on its main thread.
import { LongText } from '../../async/text-pieces.js';
import { weightOf } from '../../async/weight.js';

/** `value` belongs at `path`. Text or a list that is there already is continued by it. */
export interface ResultPart {
  path: (string | number)[];
  value: unknown;
}

/** Decoded in a few milliseconds. */
const PART_WEIGHT = 2 ** 20;

function* partsOfList(items: unknown[], path: ResultPart['path']): Generator<ResultPart> {
  let [start, weight] = [0, 0];
  for (const [index, item] of items.entries()) {
    const own = weightOf(item, PART_WEIGHT);
    if ((weight += own) <= PART_WEIGHT) continue;
    yield { path, value: items.slice(start, index) };
    [start, weight] = own > PART_WEIGHT ? [index + 1, 0] : [index, own];
    if (own > PART_WEIGHT) yield* partsOf(item, [...path, index]);
  }
  yield { path, value: items.slice(start) };
}

export function* partsOf(value: unknown, path: ResultPart['path'] = []): Generator<ResultPart> {
  if (weightOf(value, PART_WEIGHT) <= PART_WEIGHT) yield { path, value };
  else if (typeof value === 'string') {
    for (let at = 0; at < value.length; at += PART_WEIGHT) yield { path, value: value.slice(at, at + PART_WEIGHT) };
  } else if (Array.isArray(value)) yield* partsOfList(value, path);
  else {
    yield { path, value: {} };
    for (const [name, inner] of Object.entries(value as object)) yield* partsOf(inner, [...path, name]);
  }
}

type Holder = Record<string | number, unknown>;

/** Puts a result together again from its parts, in the order that they were made. */
export class ResultAssembly {
  private readonly root: Holder = {};

  constructor(private readonly keepsPieces = false) {}

  get result(): unknown {
    return this.root.result;
  }

  add({ path, value }: ResultPart): void {
    let [holder, name]: [Holder, string | number] = [this.root, 'result'];
    for (const step of path) {
      // A worker parses strangers' files, so it is not trusted with a path into a prototype.
      if (!Object.hasOwn(holder, name) || step === '__proto__') throw new Error('A worker sent a part out of order');
      [holder, name] = [holder[name] as Holder, step];
    }
    const present = holder[name];
    const staysInPieces = this.keepsPieces && (path[0] === 'text' || path[0] === 'pages');
    if (present instanceof LongText) present.add(value as string);
    else if (typeof present === 'string')
      holder[name] = staysInPieces ? new LongText().add(present).add(value as string) : present + (value as string);
    else if (Array.isArray(present)) for (const item of value as unknown[]) present.push(item);
    else holder[name] = value;
  }
}
