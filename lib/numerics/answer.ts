/**
 * A solver that is written as a generator yields what it needs done, and is sent the result. So one
 * text serves the processor, which replies at once, and a GPU, which must be waited for.
 */

/** Runs `work` to its end. `next` is its last step, if it has been started. */
export function answer<Request, Reply, T>(
  work: Generator<Request, T, Reply>,
  reply: (request: Request) => Reply,
  next: IteratorResult<Request, T> = work.next(),
): T {
  while (!next.done) next = work.next(reply(next.value));
  return next.value;
}

/** The same, with replies that take time. */
export async function answerLater<Request, Reply, T>(
  work: Generator<Request, T, Reply>,
  reply: (request: Request) => Promise<Reply>,
): Promise<T> {
  let next = work.next();
  while (!next.done) next = work.next(await reply(next.value));
  return next.value;
}
