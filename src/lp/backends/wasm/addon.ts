import type { Addon, ChunkedSweep } from '../native/types.js';
import { Instance } from './instance.js';
import type { CompiledModule } from './webassembly.js';

/** WebAssembly's memory never shrinks. So an instance that has grown past this is let go once it holds no object. */
const MOST_IDLE_BYTES = 64 * 2 ** 20;

/** An instance, and the number of its objects that have not been disposed. */
interface Home {
  readonly instance: Instance;
  objects: number;
}

type Method = (this: Bound, ...values: unknown[]) => unknown;

/** An object in an instance's memory. */
class Bound {
  constructor(
    public home: Home | undefined,
    readonly address: number,
  ) {}
}

/** The classes that lshaped.node exports, from the WebAssembly module. They work on the calling thread. */
export function wasmAddon(module: CompiledModule): Addon<ChunkedSweep> {
  let current: Home | undefined;
  const open = (): Home => {
    if (!current || current.instance.spoilt) current = { instance: new Instance(module), objects: 0 };
    return current;
  };
  const leave = (home: Home): void => {
    if (--home.objects === 0 && home === current && home.instance.bytes > MOST_IDLE_BYTES) current = undefined;
  };
  const classes = Object.keys(open().instance.classes).map((name) => [name, defineClass(name, open, leave)]);
  return Object.fromEntries(classes) as Addon<ChunkedSweep>;
}

function defineClass(name: string, open: () => Home, leave: (home: Home) => void): unknown {
  class Class extends Bound {
    constructor(...values: unknown[]) {
      const home = open();
      super(home, home.instance.invoke(home.instance.classes[name].new, 0, values) as number);
      home.objects++;
    }

    dispose(): void {
      const { home } = this;
      if (!home) return;
      // An object whose work was cut short is in no state to be taken apart. It goes with its instance.
      if (!home.instance.spoilt) for (const method of ['dispose', 'delete']) call(this, method, []);
      this.home = undefined;
      leave(home);
    }

    cancel(): void {
      if (this.home) call(this, 'cancel', []);
    }
  }

  function call(self: Bound, method: string, values: unknown[]): unknown {
    if (!(self instanceof Class)) throw new TypeError(`${method} must be called on a ${name}`);
    if (!self.home) throw new Error('The object has been disposed');
    const { instance } = self.home;
    return instance.invoke(instance.classes[name][method], self.address, values);
  }

  const prototype = Class.prototype as unknown as Partial<Record<string, Method>>;
  for (const method of Object.keys(open().instance.classes[name])) {
    if (method === 'new' || method === 'delete') continue;
    prototype[method] ??= function (...values) {
      return call(this, method, values);
    };
  }
  return Class;
}
