// The stored form of a pack's postings, which say in which of its texts each token occurs. A text is known by its place
// in the pack. A bucket holds, for each of its tokens: the token's four bytes, the gaps between its places as LEB128
// numbers, and a zero byte. A gap is at least 1, so no byte of one is zero. Stored packs depend on this form.

const BUCKET_BITS = 10;
export const BUCKETS = 2 ** BUCKET_BITS;
const TOKEN_BYTES = 4;
const MAX_GAP_BYTES = 5;

/** The places of each token, in ascending order. */
export type Postings = Map<number, number[]>;

export const bucketOf = (token: number): number => token >>> (32 - BUCKET_BITS);

/** What a bucket that has the token holds somewhere. Rarely, another bucket holds the same by chance. */
export function bytesOf(token: number): Buffer {
  const bytes = Buffer.alloc(TOKEN_BYTES);
  bytes.writeInt32LE(token);
  return bytes;
}

export function encodeBucket(postings: Postings): Buffer {
  let room = 0;
  for (const places of postings.values()) room += TOKEN_BYTES + places.length * MAX_GAP_BYTES + 1;
  const bytes = Buffer.allocUnsafe(room);
  let at = 0;
  for (const [token, places] of postings) {
    if (places.length === 0) continue;
    at = bytes.writeInt32LE(token, at);
    let last = -1;
    for (const place of places) {
      let gap = place - last;
      for (; gap > 0x7f; gap >>>= 7) bytes[at++] = 0x80 | (gap & 0x7f);
      bytes[at++] = gap;
      last = place;
    }
    bytes[at++] = 0;
  }
  return Buffer.from(bytes.subarray(0, at));
}

function decodePlaces(bytes: Buffer, start: number): number[] {
  const places: number[] = [];
  let place = -1;
  let shift = 0;
  for (let at = start, byte = bytes[at]; byte; byte = bytes[++at]) {
    place += (byte & 0x7f) << shift;
    shift = byte > 0x7f ? shift + 7 : 0;
    if (shift === 0) places.push(place);
  }
  return places;
}

/** Where the token after the one at `start` begins. */
function nextToken(bytes: Buffer, start: number): number {
  let at = start + TOKEN_BYTES;
  while (bytes[at]) at++;
  return at + 1;
}

export function decodeBucket(bytes: Buffer): Postings {
  const postings: Postings = new Map();
  for (let at = 0; at < bytes.length; at = nextToken(bytes, at))
    postings.set(bytes.readInt32LE(at), decodePlaces(bytes, at + TOKEN_BYTES));
  return postings;
}

/** As `decodeBucket`, for one token. */
export function placesOf(bytes: Buffer, token: number): number[] {
  for (let at = 0; at < bytes.length; at = nextToken(bytes, at))
    if (bytes.readInt32LE(at) === token) return decodePlaces(bytes, at + TOKEN_BYTES);
  return [];
}

const FIRST_CAPACITY = 512;

/** One bucket's occurrences, as pairs of a token and a place. The garbage collector never has to copy a typed array. */
class Occurrences {
  private pairs = new Int32Array(FIRST_CAPACITY);
  private used = 0;

  add(token: number, place: number): void {
    if (this.used === this.pairs.length) this.resize(2 * this.used);
    this.pairs[this.used++] = token;
    this.pairs[this.used++] = place;
  }

  take(): Postings {
    const postings: Postings = new Map();
    for (let at = 0; at < this.used; at += 2) {
      const token = this.pairs[at] as number;
      const place = this.pairs[at + 1] as number;
      const places = postings.get(token);
      if (!places) postings.set(token, [place]);
      else if (places[places.length - 1] !== place) places.push(place);
    }
    this.resize(0);
    return postings;
  }

  /** A transfer frees the old memory at once, where the garbage collector would let that of many packs pile up. */
  private resize(length: number): void {
    this.pairs = new Int32Array(this.pairs.buffer.transfer(length * Int32Array.BYTES_PER_ELEMENT));
  }
}

/** Gathers the tokens of many texts. */
export class PostingsBuilder {
  private readonly buckets = Array.from({ length: BUCKETS }, () => new Occurrences());
  private place = 0;

  /** Adds the text that has the next place. A token may be repeated. */
  add(tokens: number[]): void {
    for (const token of tokens) this.buckets[bucketOf(token)]?.add(token, this.place);
    this.place++;
  }

  /** The encoded postings of a bucket. Each can be taken once, after the last text is added. */
  take(bucket: number): Buffer {
    return encodeBucket((this.buckets[bucket] as Occurrences).take());
  }
}
