// The console's link to the service: its key, and hooks that load and act.
import { createContext } from "preact";
import { useContext, useEffect, useState } from "preact/hooks";
import { Client, ServiceError } from "../../client/index.js";
import { messageOf } from "../../platform/errors.js";

export interface Session {
  client: Client;
  key: string;
  /** Called when the service wants a key, or another one. */
  onRefused(): void;
}

/** The service may stand under a path of its proxy. */
export const BASE: string = new URL("..", import.meta.url).href;

export function connect(key: string): Client {
  return new Client({ url: BASE, key, retrySeconds: 0 });
}

export const SessionContext = createContext<Session>(null as never);

function explain(error: unknown, session: Session): string {
  if (error instanceof ServiceError && error.status === 401) session.onRefused();
  return error instanceof TypeError ? "The service cannot be reached. Check that it is running." : messageOf(error);
}

export interface Loaded<T> {
  value?: T | undefined;
  problem?: string | undefined;
}

/** Loads a value when `name` changes, and again each second for as long as `isLive` says and the page is in view. */
export function useLoaded<T>(
  name: string,
  load: (client: Client) => Promise<T>,
  isLive: (value: T) => boolean = () => false,
): Loaded<T> {
  const session = useContext(SessionContext);
  const [state, setState] = useState<Loaded<T>>({});
  useEffect(() => {
    let isWanted = true;
    let timer: ReturnType<typeof setTimeout> | undefined;
    const again = (): void => {
      timer = setTimeout(() => (document.hidden ? again() : void refresh()), 1000);
    };
    const refresh = async (): Promise<void> => {
      try {
        const value = await load(session.client);
        if (!isWanted) return;
        setState({ value });
        if (isLive(value)) again();
      } catch (error) {
        if (!isWanted) return;
        setState(({ value }) => ({ value, problem: explain(error, session) }));
        if (!(error instanceof ServiceError) || error.status >= 429) again();
      }
    };
    void refresh();
    return () => {
      isWanted = false;
      clearTimeout(timer);
    };
  }, [name, session.client]);
  return state;
}

export interface Actions {
  isBusy: boolean;
  problem: string | undefined;
  run: (action: (client: Client) => Promise<unknown>) => void;
}

export function useActions(): Actions {
  const session = useContext(SessionContext);
  const [state, setState] = useState<Omit<Actions, "run">>({ isBusy: false, problem: undefined });
  const run: Actions["run"] = (action) => {
    setState({ isBusy: true, problem: undefined });
    action(session.client).then(
      () => setState({ isBusy: false, problem: undefined }),
      (error: unknown) => setState({ isBusy: false, problem: explain(error, session) }),
    );
  };
  return { ...state, run };
}
