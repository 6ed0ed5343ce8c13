// The JavaScript values that the WebAssembly module works on. native/wasm/host.hpp declares these imports.
import type { Memory } from './webassembly.js';

const TYPED_ARRAYS = [Uint8Array, Int32Array, Float64Array] as const;
const ERRORS = [Error, TypeError, RangeError] as const;
/** By tag, so that an array from another realm counts too. */
const KINDS = new Map<unknown, number>(TYPED_ARRAYS.map(({ name }, kind) => [name, kind]));
const [ARRAY, OBJECT, NUMBER, BOOLEAN, OTHER] = [3, 4, 5, 6, 7];

type Fields = Record<string | number, unknown>;

function kindOf(value: unknown): number {
  if (typeof value === 'number') return NUMBER;
  if (typeof value === 'boolean') return BOOLEAN;
  if (typeof value !== 'object' || value === null) return OTHER;
  if (ArrayBuffer.isView(value)) return KINDS.get((value as Uint8Array)[Symbol.toStringTag]) ?? OBJECT;
  return Array.isArray(value) ? ARRAY : OBJECT;
}

/** The values in play, which the module knows by their places. Its addresses arrive signed, hence each `>>> 0`. */
export class Values {
  readonly list: unknown[] = [undefined];
  readonly #names = new Map<number, string>();
  readonly #memory: () => Memory;

  constructor(memory: () => Memory) {
    this.#memory = memory;
  }

  add(value: unknown): number {
    return value === undefined ? 0 : this.list.push(value) - 1;
  }

  readonly imports = {
    kindOf: (value: number) => kindOf(this.list[value]),
    toNumber: (value: number) => Number(this.list[value]),
    copyElements: (array: number, to: number) => {
      const { buffer, byteOffset, byteLength } = this.list[array] as ArrayBufferView;
      if (byteLength > 0) this.#bytes(to).set(new Uint8Array(buffer, byteOffset, byteLength));
    },
    getField: (object: number, name: number) => this.add((this.list[object] as Fields)[this.#name(name)]),
    setField: (object: number, name: number, value: number) => {
      (this.list[object] as Fields)[this.#name(name)] = this.list[value];
    },
    getElement: (array: number, index: number) => this.add((this.list[array] as Fields)[index]),
    setElement: (array: number, index: number, value: number) => {
      (this.list[array] as Fields)[index] = this.list[value];
    },
    newBoolean: (value: number) => this.add(value !== 0),
    newNumber: (value: number) => this.add(value),
    newString: (text: number) => this.add(this.#text(text)),
    newObject: () => this.add({}),
    newArray: () => this.add([]),
    newTypedArray: (kind: number, elements: number, length: number) =>
      this.add(new TYPED_ARRAYS[kind](this.#memory().buffer, elements >>> 0, length).slice()),
    newError: (kind: number, message: number) => this.add(new ERRORS[kind](this.#text(message))),
  };

  #bytes(from: number): Uint8Array {
    return new Uint8Array(this.#memory().buffer, from >>> 0);
  }

  /** The C++ writes only ASCII. */
  #text(address: number): string {
    const bytes = this.#bytes(address);
    let text = '';
    for (let k = 0; bytes[k] !== 0; k++) text += String.fromCharCode(bytes[k]);
    return text;
  }

  #name(address: number): string {
    let name = this.#names.get(address);
    if (name === undefined) this.#names.set(address, (name = this.#text(address)));
    return name;
  }
}
