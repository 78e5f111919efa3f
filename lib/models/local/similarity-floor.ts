/** Questions, each with a passage that answers it in other words, on subjects that have nothing in common. */
export const probes: [question: string, passage: string][] = [
  [
    "How long should pasta boil?",
    "Bring salted water to a rolling boil and add the spaghetti. Nine minutes leave it firm. Drain it, and keep a cup of the water for the sauce.",
  ],
  [
    "When must the rent be paid?",
    "The tenant owes the landlord each month's sum by its third working day. A deposit of two months is held until the flat has been handed back.",
  ],
  [
    "Why do the seasons change?",
    "The Earth's axis is tilted, so each hemisphere leans towards the Sun for half of the orbit. Days are then longer, and the light falls more steeply.",
  ],
  [
    "Who won the final?",
    "The visitors lifted the cup after a goal in extra time. Their keeper had saved a penalty in the first half, in front of forty thousand people.",
  ],
  [
    "I forgot my password. What now?",
    "If you cannot sign in, choose Reset on the login page. A link is sent to your address, and stays valid for an hour. Support never asks for your code.",
  ],
  [
    "What helps against a fever?",
    "Rest and plenty of water bring a high temperature down in most cases. Paracetamol eases the aches. See a doctor if it lasts more than three days.",
  ],
  [
    "When did the empire fall?",
    "The last ruler in the west was deposed in 476, after a century of invasions and civil wars. In the east, the throne stood for another thousand years.",
  ],
  [
    "How did the firm do last year?",
    "Revenue rose by twelve per cent, and the operating margin held steady. The board proposes a higher dividend, and expects slower growth in exports.",
  ],
];

// The floor's place between unrelated (0) and related (1). A real passage covers more than its question, and so
// scores lower than the probes do. Much below this, some passage of a collection passes for nearly any question.
const SHARE_OF_GAP = 0.9;

const dot = (first: number[], second: number[]): number =>
  first.reduce((sum, value, index) => sum + value * (second[index] ?? 0), 0);
const mean = (values: number[]): number => values.reduce((sum, value) => sum + value, 0) / values.length;

function meanSimilarities(questions: number[][], passages: number[][]): { related: number; unrelated: number } {
  const rows = questions.map((question) => passages.map((passage) => dot(question, passage)));
  return {
    related: mean(rows.map((row, index) => row[index] as number)),
    unrelated: mean(rows.flatMap((row, index) => row.toSpliced(index, 1))),
  };
}

/** By how much the related pairs of probes score higher than the unrelated ones. */
export function similarityGap(questions: number[][], passages: number[][]): number {
  const { related, unrelated } = meanSimilarities(questions, passages);
  return related - unrelated;
}

/**
 * Each model has its own scale: unrelated texts score 0.0 with one, and 0.7 with another. From the unit vectors of the
 * probes, this finds a threshold between the mean similarities of unrelated and of related pairs.
 */
export function similarityFloor(questions: number[][], passages: number[][]): number {
  const { related, unrelated } = meanSimilarities(questions, passages);
  return Math.round(Math.max(0, unrelated + SHARE_OF_GAP * (related - unrelated)) * 100) / 100;
}
