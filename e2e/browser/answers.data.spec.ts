import { expect, test } from "@playwright/test";
import { buildSync } from "esbuild";
import { randomPieces } from "@/testing/fixtures/pieces";
import { readAnswers } from "@/testing/fixtures/public-data";

test("each of the 300 answers, streamed in random pieces, ends as it does whole", async ({ page }) => {
  test.slow();
  const [bundle] = buildSync({
    entryPoints: ["testing/checks/markdown-views.ts"],
    bundle: true,
    write: false,
    globalName: "views",
  }).outputFiles;
  await page.addScriptTag({ content: bundle.text });
  const answers = readAnswers();
  expect(answers).toHaveLength(300);
  for (const [index, answer] of answers.entries()) {
    const { streamed, whole } = await page.evaluate(
      (pieces) => {
        const { stream, renderWhole, blocksOf } = window.views;
        const letters = (root) => root.textContent.replace(/[^\p{L}]/gu, "");
        const live = stream(pieces);
        const once = renderWhole(pieces.join(""));
        // The last pass would hide a fault of the steps before it, so their letters are compared too.
        const length = Math.max(0, letters(once).length - 100);
        return {
          streamed: [letters(live.root).slice(0, length), blocksOf(live.finish())],
          whole: [letters(once).slice(0, length), blocksOf(once)],
        };
      },
      randomPieces(answer, index, 40),
    );
    expect(streamed, `answer ${index}`).toEqual(whole);
  }
});
