const NEWLINE = 0x0a;
/** Pieces double in length up to about this many bytes, which the engine still makes and frees cheaply. */
const LONGEST_PIECE = 32_768;

/** The text of some UTF-8, a few whole lines at a time, so that what is read as bytes need never be decoded. */
export class TextPieces {
  readonly bytes: Buffer;
  /** The bytes that the latest piece was made of. */
  #start = 0;
  #end = 0;
  /** A position in that piece, and the number of bytes before it. */
  #counted = 0;
  #countedBytes = 0;

  constructor(bytes: Buffer) {
    this.bytes = bytes;
  }

  /** The lines after the latest piece, or an empty text at the end. */
  next(): string {
    const { bytes } = this;
    const least = Math.min(2 * (this.#end - this.#start), LONGEST_PIECE);
    this.moveTo(this.#end);
    this.#end = bytes.indexOf(NEWLINE, this.#start + least) + 1 || bytes.length;
    return bytes.toString('utf8', this.#start, this.#end);
  }

  /** Makes the next piece the one line that starts at `offset`. */
  moveTo(offset: number): void {
    this.#start = this.#end = offset;
    this.#counted = this.#countedBytes = 0;
  }

  /** Where a position in the latest piece is among the bytes. Within a piece, positions must not go back. */
  offsetOf(piece: string, position: number): number {
    if (piece.length === this.#end - this.#start) return this.#start + position;
    this.#countedBytes += Buffer.byteLength(piece.slice(this.#counted, position));
    this.#counted = position;
    return this.#start + this.#countedBytes;
  }

  /** Whether only white space follows the latest piece. */
  get restIsBlank(): boolean {
    return this.bytes.subarray(this.#end).every((byte) => byte <= 0x20);
  }
}
