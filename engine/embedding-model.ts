import type { LlamaEmbeddingContext, Token } from "node-llama-cpp";
import type { EngineCalls } from "@/lib/models/local/engine-messages";

// For the tokens that open and close a text.
const MARGIN = 4;

function normalized(vector: readonly number[]): number[] {
  const length = Math.sqrt(vector.reduce((sum, value) => sum + value * value, 0)) || 1;
  return vector.map((value) => value / length);
}

export class EmbeddingModel {
  constructor(
    private readonly context: LlamaEmbeddingContext,
    private readonly contextSize: number,
  ) {}

  /** A text that is longer than the window is read in pieces, whose vectors are averaged by their length. */
  async embed(text: string): Promise<EngineCalls["embed"]["output"]> {
    const { model } = this.context;
    // node-llama-cpp omits the BOS token for SentencePiece unigram models, although they were trained with it.
    const { bos, shouldPrependBosToken } = model.tokens;
    const opening = shouldPrependBosToken && bos !== null ? [bos] : [];
    const found = model.tokenize(text);
    const tokens: Token[] = found.length > 0 ? found : model.tokenize(".");
    const pieces = Math.ceil(tokens.length / (this.contextSize - MARGIN));
    const pieceLength = Math.ceil(tokens.length / pieces);

    let sum: number[] = [];
    let read = 0;
    for (let start = 0; start < tokens.length; start += pieceLength) {
      const piece = [...opening, ...tokens.slice(start, start + pieceLength)];
      read += this.context.calculateInputLength([...piece]);
      const { vector } = await this.context.getEmbeddingFor([...piece]);
      sum = normalized(vector).map((value, index) => (sum[index] ?? 0) + value * piece.length);
    }
    return { vector: normalized(sum), tokens: read };
  }
}
