import type { Json } from "../dialect.ts";
import { partsOf } from "../wire.ts";

interface PlacedBlock {
  path: string;
  role: string;
  block: Json;
}

export function messageBlocks(body: Json): PlacedBlock[] {
  return body.messages.flatMap(({ role, content }: Json, message: number) =>
    partsOf(content).map((block, index) => ({ path: `messages.${message}.content.${index}`, role, block })),
  );
}

/** The blocks of each turn. The API joins neighbouring messages of one role. */
export function turnsOf(body: Json): Json[][] {
  const turns: Json[][] = [];
  for (const [index, { role, content }] of body.messages.entries()) {
    if (role !== body.messages[index - 1]?.role) turns.push([]);
    turns.at(-1)?.push(...partsOf(content));
  }
  return turns;
}

/** All blocks, in the order in which they are cached. */
export function promptBlocks(body: Json): Json[] {
  return [
    ...(body.tools ?? []),
    ...partsOf(body.system),
    ...messageBlocks(body).map(({ role, block }) => ({ role, ...block })),
  ];
}

export function ofType(blocks: Json[] | undefined, type: string): Json[] {
  return (blocks ?? []).filter((block) => block.type === type);
}
