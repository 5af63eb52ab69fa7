// Parses Bicep files. The grammar checks syntax only; symbols and values are left to the tests.
import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { fileURLToPath } from 'node:url';
import { Language, Parser } from 'web-tree-sitter';

export const INFRA = fileURLToPath(new URL('../../infra', import.meta.url));

await Parser.init();
const grammar = createRequire(import.meta.url).resolve('tree-sitter-bicep/tree-sitter-bicep.wasm');
const parser = new Parser().setLanguage(await Language.load(grammar));

export const childrenOf = (node) => node.namedChildren.filter(({ type }) => type !== 'comment');

const unquoted = (node) => node.text.slice(1, -1);

function describeDeclaration(node) {
  const [name, ...rest] = childrenOf(node);
  const kind = node.type.replace('_declaration', '');
  const [type, value] = kind === 'variable' ? [undefined, rest[0]] : rest;
  const decorators = node.previousNamedSibling?.type === 'decorators' ? childrenOf(node.previousNamedSibling) : [];
  return {
    kind,
    name: name.text,
    /** A data type, a resource type with its version, or a module's path. */
    type: type?.type === 'string' ? unquoted(type) : type?.text,
    value,
    isExisting: node.children.some(({ type }) => type === 'existing'),
    decorators: new Map(
      decorators.map(childrenOf).map(([call]) => [call.firstChild.text, childrenOf(call.lastChild)[0]]),
    ),
  };
}

/** `symbols` are the parameters, variables, resources and modules; outputs have names of their own. */
export function parseBicep(path) {
  const root = parser.parse(readFileSync(path, 'utf8')).rootNode;
  const all = root.namedChildren.filter(({ type }) => type.endsWith('_declaration')).map(describeDeclaration);
  return {
    root,
    symbols: all.filter(({ kind }) => kind !== 'output'),
    outputs: all.filter(({ kind }) => kind === 'output'),
  };
}
