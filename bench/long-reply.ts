const SECTION = `## Keeping a sourdough starter

A starter is flour and water in which **wild yeast** and *lactic bacteria* have settled. Feed it at the same hour each day, keep it between 22 and 26 degrees, and it will double in about six hours. If it smells of vinegar it is hungry, not dead: pour most of it away and feed what is left. The [baker's percentage](https://example.com/percentage) makes every recipe easy to scale, because each weight is given as a share of the flour.

1. **Weigh** the jar, so that \`tare\` is known for later.
2. Keep 20 grams, and add 100 grams each of flour and water.
   - Rye ferments faster than wheat.
   - Cold water slows everything down.
3. Mark the level, and wait until it has doubled.

\`\`\`python
def feed(starter: float, ratio: int = 5) -> dict[str, float]:
    # Equal weights keep the hydration at 100 percent.
    flour = water = starter * ratio
    return {"flour": flour, "water": water, "total": starter + flour + water}
\`\`\`

| Flour | Hours to peak | Taste |
| --- | ---: | --- |
| White wheat | 7 | Mild and milky |
| Whole rye | 4 | Sharp and fruity |

> A dough of mass $m$ holds $m h / (1 + h)$ of water at hydration $h$, whatever the flour.

`;

/** A reply of prose, lists, code, tables and formulas that is alike throughout, in tokens of four characters. */
export function longReply(tokenCount: number): string[] {
  return (
    SECTION.repeat(Math.ceil((tokenCount * 4) / SECTION.length))
      .match(/[^]{1,4}/g)
      ?.slice(0, tokenCount) ?? []
  );
}

/** One code block, in tokens of four characters. */
export function longCode(lineCount: number): string[] {
  const lines = Array.from({ length: lineCount }, (_, index) =>
    index % 4 === 0
      ? `def feed_${index}(starter: float) -> float:`
      : `    starter += weigh("flour", ${index})  # grams`,
  );
  return `\`\`\`python\n${lines.join("\n")}\n\`\`\`\n`.match(/[^]{1,4}/g) ?? [];
}
