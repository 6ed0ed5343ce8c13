// Where things are kept in Redis. All solves share one queue, whose jobs are small and vanish when they end. A solve
// has its model, a hash for the sweep under way (the request, each job's range, and the answers), a list on which it
// waits to be woken, and perhaps a journal. Those keys expire unless the solve renews them, and a worker never writes to a
// sweep that is gone.
import type { Redis } from 'ioredis';
import type { Task } from './messages.js';

/** The queue's name carries the version of the messages, so that workers of another version never see these jobs. */
export const QUEUE = { name: 'ranges-1', prefix: 'lshaped' } as const;

/** The seconds for which the keys of a solve outlive its process. */
export const KEY_LIFETIME = 30;

type Sweep = Pick<Task, 'solve' | 'sweep'>;

export const modelKey = (solve: string): string => `lshaped:solve:${solve}:model`;
export const journalKey = (solve: string): string => `lshaped:solve:${solve}:journal`;
export const bellKey = (solve: string): string => `lshaped:solve:${solve}:bell`;
export const sweepKey = ({ solve, sweep }: Sweep): string => `lshaped:solve:${solve}:sweep:${sweep}`;
/** The set of the workers' ids, and the key that each renews. */
export const WORKERS_KEY = `${QUEUE.prefix}:${QUEUE.name}:workers`;
export const heartbeatKey = (worker: string): string => `${WORKERS_KEY}:${worker}`;
export const answerField = (range: number): string => `answer:${range}`;
export const jobIdOf = ({ solve, sweep, position }: Task): string => `${solve}-${sweep}-${position}`;

/** A worker tells its number of threads by the name of its connection, and by its heartbeat. */
export const workerName = (threads: number): string => `threads-${threads}`;
export const threadsOf = (connectionName = ''): number =>
  Number(/threads-([1-9]\d{0,3})$/.exec(connectionName)?.[1] ?? 1);

const CLAIM = `
local request = redis.call('HGET', KEYS[1], 'request')
if not request then return nil end
local range = redis.call('HGET', KEYS[1], 'job:' .. ARGV[1])
for k = 2, #ARGV do
  if range then break end
  if redis.call('HSETNX', KEYS[1], 'taken:' .. ARGV[k], 1) == 1 then
    range = ARGV[k]
    redis.call('HSET', KEYS[1], 'job:' .. ARGV[1], range)
  end
end
if not range or redis.call('HEXISTS', KEYS[1], 'answer:' .. range) == 1 then return nil end
return {range, request}`;

const ANSWER = `
if redis.call('EXISTS', KEYS[1]) == 1 and redis.call('HSETNX', KEYS[1], ARGV[1], ARGV[2]) == 1 then
  redis.call('RPUSH', KEYS[2], 1)
  redis.call('EXPIRE', KEYS[2], ${KEY_LIFETIME})
end`;

/**
 * Binds a job to the first of `ranges` that no other job has, and returns it with the packed request. A job keeps its
 * range when it is delivered again, so the queue's recovery of jobs is a recovery of ranges. Returns nothing if the
 * sweep is over or the range has its answer.
 */
export async function claimRange(
  redis: Redis,
  task: Task,
  ranges: readonly number[],
): Promise<{ range: number; request: Buffer } | undefined> {
  const reply = (await redis.callBuffer('EVAL', CLAIM, 1, sweepKey(task), task.position, ...ranges)) as Buffer[] | null;
  return reply ? { range: Number(reply[0].toString()), request: reply[1] } : undefined;
}

/** Stores the answer for a range, and wakes the solve. The first answer stands, so none is ever counted twice. */
export async function storeAnswer(redis: Redis, sweep: Sweep, range: number, answer: Buffer): Promise<void> {
  await redis.call('EVAL', ANSWER, 2, sweepKey(sweep), bellKey(sweep.solve), answerField(range), answer);
}
