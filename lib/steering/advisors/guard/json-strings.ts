import type { Hit } from "./detectors";

/** Follows a JSON text as it is written, to tell the digits of its numbers from those in its strings. */
export class JsonStrings {
  private isInString = false;
  private isEscaped = false;
  private last = "";

  /**
   * Takes the next piece, and returns the hits that count in it. A number is masked as a string, so that the JSON stays
   * valid. It is taken for a phone's only under a key that says so.
   */
  sift(text: string, hits: Hit[]): Hit[] {
    let position = 0;
    const sifted = hits.flatMap((hit) => {
      this.read(text.slice(position, hit.start));
      position = hit.start;
      if (this.isInString || !/^\d+$/.test(text.slice(hit.start, hit.end))) return { ...hit, isJsonNumber: false };
      if (hit.isJsonNumber) return hit;
      return hit.kind === "phone" || this.last === "-" ? [] : { ...hit, isJsonNumber: true };
    });
    this.read(text.slice(position));
    return sifted;
  }

  private read(text: string): void {
    for (const character of text) {
      if (character === '"' && !this.isEscaped) this.isInString = !this.isInString;
      this.isEscaped = this.isInString && !this.isEscaped && character === "\\";
      this.last = character;
    }
  }
}
