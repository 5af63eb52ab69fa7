import { z } from 'zod';
import { namedSchemas } from './reply-schemas.js';

export type JsonSchema = z.core.JSONSchema.BaseSchema;

const pointerTo = (id: string): string => `#/components/schemas/${id}`;

/** As input, an object allows fields that it does not list: a generated client must survive a new one. */
const OPTIONS = { io: 'input' } as const;

function embeddable({ $schema, $id, ...schema }: JsonSchema): JsonSchema {
  return schema;
}

export function objectSchema(shape: z.ZodRawShape): JsonSchema {
  return embeddable(z.toJSONSchema(z.object(shape), OPTIONS));
}

export function referenceTo(schema: z.ZodType): JsonSchema {
  const id = namedSchemas.get(schema)?.id;
  if (!id) throw new Error('A reply schema has no name');
  return { $ref: pointerTo(id) };
}

export function anyOf(schemas: JsonSchema[]): JsonSchema {
  return schemas.length === 1 ? schemas[0]! : { anyOf: schemas };
}

export function componentSchemas(): Record<string, JsonSchema> {
  const { schemas } = z.toJSONSchema(namedSchemas, { ...OPTIONS, uri: pointerTo });
  return Object.fromEntries(Object.entries(schemas).map(([id, schema]) => [id, embeddable(schema)]));
}
