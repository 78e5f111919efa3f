const VOCABULARY = 50_000;
const SYLLABLES = "ba de ki lo mu na pe ri so tu va we xi yo zu ch st an er in".split(" ");
const HANZI =
  "的一是不了人我在有他这中大来上国个到说们为子和你地出道也时年得就那要下以生会自着去之过家学对可她里后小么心多天而能好都然没日于起还发成事只作当想看文无开手十用主行方又如前所本见经头面公同三已老从动两长周五";

export const WORDS = { commonest: "the", rare: "xylograph", chinese: "周五" };

function wordAt(rank: number): string {
  let word = "";
  for (let rest = rank + SYLLABLES.length; rest > 0; rest = Math.floor(rest / SYLLABLES.length))
    word += SYLLABLES[rest % SYLLABLES.length];
  return rank === 0 ? WORDS.commonest : word;
}
const words = Array.from({ length: VOCABULARY }, (_, rank) => wordAt(rank));

/** Words by Zipf's law. One conversation in ten is Chinese, and one in 2,500 holds the rare word. */
function conversation(number: number, messageCount: number, wordiness: number): object {
  let state = number * 7919 + 1;
  const random = (): number => (state = (state * 48_271) % 2_147_483_647) / 2_147_483_647;
  const text = (length: number): string =>
    number % 10 === 3
      ? Array.from({ length: length * 2 }, () =>
          random() < 0.005 ? WORDS.chinese : HANZI[Math.floor(random() * HANZI.length)],
        ).join("")
      : Array.from({ length }, () => words[Math.floor(VOCABULARY ** random()) - 1]).join(" ");
  const start = 1_600_000_000 + number * 3000;
  const idOf = (index: number): string =>
    `${String(number).padStart(8, "0")}-0000-4000-8000-${String(index).padStart(12, "0")}`;
  const nodes = Array.from({ length: messageCount }, (_, index) => {
    const parts = [
      index % 2
        ? text(40 * wordiness)
        : `${text(10 * wordiness)}${index === 0 && number % 2500 === 0 ? ` ${WORDS.rare}` : ""}`,
    ];
    const message = {
      id: idOf(index),
      author: { role: index % 2 ? "assistant" : "user" },
      create_time: start + index / 2,
      content: { content_type: "text", parts },
      status: "finished_successfully",
      metadata: { model_slug: "gpt-4o" },
      recipient: "all",
    };
    return [
      idOf(index),
      { id: idOf(index), parent: index > 0 ? idOf(index - 1) : null, children: [idOf(index + 1)], message },
    ];
  });
  return {
    id: `chat-${number}`,
    title: text(4),
    create_time: start,
    update_time: start + messageCount,
    current_node: idOf(messageCount - 1),
    mapping: Object.fromEntries(nodes),
  };
}

/** A ChatGPT export of the conversations numbered `from` up to `to`, made as it is read. A turn has 50 words times `wordiness`. */
export function* largeExport(from: number, to: number, messageCount: number, wordiness = 1): Generator<Buffer> {
  for (let number = from; number < to; number++)
    yield Buffer.from((number === from ? "[" : ",") + JSON.stringify(conversation(number, messageCount, wordiness)));
  yield Buffer.from("]");
}
