import type * as BullMq from 'bullmq';
import type { Redis } from 'ioredis';
import { InputError, messageOf } from '../../model/errors.js';

/** The seconds that a solve or a worker waits, at its start, for the server or for a first worker. */
export const START_PATIENCE = 4;
/** The longest pause between two attempts to reconnect, in milliseconds. */
const RECONNECT_DELAY = 500;

/** What a URL says. `label` names the server without its credentials, and is all that a message may show. */
export interface Address {
  readonly label: string;
  readonly host: string;
  readonly port: number;
  readonly db: number;
  readonly username: string | undefined;
  readonly password: string | undefined;
  readonly secure: boolean;
}

/** Reads a URL. Its error never quotes it: in one that is malformed, any part could be the password. */
export function parseAddress(text: string): Address {
  try {
    const { protocol, hostname, port, pathname, username, password, search, hash } = new URL(text);
    if (/^rediss?:$/.test(protocol) && hostname && /^(\/\d{0,9})?$/.test(pathname) && !search && !hash) {
      const db = Number(pathname.slice(1));
      return {
        label: `${protocol}//${hostname}:${port || 6379}${db > 0 ? `/${db}` : ''}`,
        host: hostname.replace(/^\[|\]$/g, ''),
        port: Number(port || 6379),
        db,
        username: decodeURIComponent(username) || undefined,
        password: decodeURIComponent(password) || undefined,
        secure: protocol === 'rediss:',
      };
    }
  } catch {
    // The parser's own error holds the text.
  }
  throw new InputError(
    'The option redis must be a URL of the form redis://[[user]:password@]host[:port][/database], or rediss:// for TLS. ' +
      'Percent-encode any of / ? # % in the password.',
  );
}

/** The message of an error from the client. The error itself must go no further: it can hold the command that logged in. */
export function describeFailure(error: unknown, { password }: Address): string {
  const causes: unknown[] = error instanceof AggregateError ? error.errors : [error];
  const message = messageOf(causes[0]).replace(/\.$/, '');
  // A server may repeat the arguments of a command that it refuses.
  const replied = error instanceof Error && error.name === 'ReplyError';
  return password && replied ? message.replaceAll(password, '***') : message;
}

/** The optional packages that a cluster runs on. */
export interface Packages {
  readonly bullmq: typeof BullMq;
  readonly Client: typeof Redis;
}

export async function loadPackages(): Promise<Packages> {
  try {
    const [bullmq, ioredis] = await Promise.all([import('bullmq'), import('ioredis')]);
    return { bullmq, Client: ioredis.Redis };
  } catch (error) {
    throw new InputError(
      `The option redis needs two optional packages. Run "npm install bullmq ioredis". (${messageOf(error).split('\n')[0]})`,
    );
  }
}

/**
 * Starts to connect. `ready` rejects with an `InputError` if the first attempt fails. After that the client reconnects
 * for ever, and sends again whatever had no reply, so every command must be safe to repeat. A connection that owes a
 * reply and is silent for `silence` seconds counts as broken.
 */
export function connect(
  { Client }: Packages,
  address: Address,
  silence: number,
): { redis: Redis; ready: Promise<void> } {
  const { host, port, db, username, password, secure, label } = address;
  const redis = new Client({
    ...{ host, port, db, username, password },
    ...(secure && { tls: /^[\d.]+$|:/.test(host) ? {} : { servername: host } }),
    maxRetriesPerRequest: null,
    connectTimeout: 1000 * START_PATIENCE,
    socketTimeout: 1000 * silence,
    disconnectTimeout: 0,
    retryStrategy: (attempt) => Math.min(50 * attempt, RECONNECT_DELAY),
  });
  const ready = new Promise<void>((resolve, reject) => {
    const fail = (cause: string): void => {
      clearTimeout(timer);
      reject(new InputError(`Redis at ${label} cannot be used: ${cause}.`));
    };
    const timer = setTimeout(fail, 1000 * START_PATIENCE, `it gave no answer in ${START_PATIENCE} s`).unref();
    redis.on('error', (error) => {
      fail(describeFailure(error, address));
    });
    redis.once('close', () => {
      fail('it closed the connection');
    });
    redis.once('ready', () => {
      clearTimeout(timer);
      resolve();
    });
  });
  return { redis, ready };
}

/** Waits for work to end, well or badly, but for no longer than `seconds`. */
export async function atMost(seconds: number, work: Promise<unknown>): Promise<void> {
  let timer: NodeJS.Timeout | undefined;
  await Promise.race([work.catch(() => undefined), new Promise((wake) => (timer = setTimeout(wake, 1000 * seconds)))]);
  clearTimeout(timer);
}
