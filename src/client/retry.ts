const TRANSIENT: number[] = [429, 502, 503, 504];

/** Of the service's routes, only a submission without a key could do its work twice: uploads are named by their content. */
function isSafeToRepeat({ method, url, headers }: Request): boolean {
  return (
    method !== "POST" || !/\/(v1\/jobs|predictions)$/.test(new URL(url).pathname) || headers.has("idempotency-key")
  );
}

function pause(milliseconds: number, signal: AbortSignal): Promise<void> {
  return new Promise((resolve) => {
    const end = (): void => {
      clearTimeout(timer);
      signal.removeEventListener("abort", end);
      resolve();
    };
    const timer = setTimeout(end, milliseconds);
    signal.addEventListener("abort", end);
  });
}

/** A fetch that tries again, as Retry-After asks or with growing pauses, until `seconds` of pauses are used. */
export function retrying(seconds: number): (request: Request) => Promise<Response> {
  return async (request) => {
    let left = isSafeToRepeat(request) ? 1000 * seconds : 0;
    for (let tries = 0; ; tries++) {
      request.signal.throwIfAborted();
      const reply = fetch(request.clone(), { signal: request.signal });
      // A fetch that cannot reach the service rejects with a TypeError.
      const response = await reply.catch((error: unknown) => {
        if (error instanceof TypeError) return null;
        throw error;
      });
      if (response && !TRANSIENT.includes(response.status)) return response;
      const wait =
        1000 * Number(response?.headers.get("retry-after")) || Math.min(5000, 100 * 2 ** tries) * (0.5 + Math.random());
      if ((left -= wait) < 0 || request.signal.aborted) return reply;
      await response?.body?.cancel();
      await pause(wait, request.signal);
    }
  };
}
