// The console's frame: its pages by the address's fragment, and the question for a key.
import { type JSX, render } from "preact";
import { useEffect, useMemo, useRef, useState } from "preact/hooks";
import { unwrap } from "../../client/index.js";
import { Comparison } from "./comparison.js";
import { Field, Problem } from "./controls.js";
import { JobForm } from "./job-form.js";
import { JobList } from "./job-list.js";
import { JobPage } from "./job-page.js";
import { BASE, type Session, SessionContext, connect, useLoaded } from "./session.js";
import { Workers } from "./workers.js";

/** Session storage forgets the key when the tab closes. */
const STORED_KEY = "posterity-key";
const LINKS: Record<string, string> = { "": "Jobs", new: "New job", workers: "Workers" };

function KeyForm({ wasWrong, onKey }: { wasWrong: boolean; onKey: (key: string) => void }): JSX.Element {
  const submit = (event: SubmitEvent): void => {
    event.preventDefault();
    onKey((new FormData(event.target as HTMLFormElement).get("key") as string).trim());
  };
  return (
    <form class="narrow" onSubmit={submit}>
      <h1>This service needs a key</h1>
      <Field label="API key" hint="The secret alone, without its name. It is kept until this tab closes.">
        <input name="key" type="password" autocomplete="current-password" required pattern="\s*[!-~]+\s*" />
      </Field>
      <Problem text={wasWrong ? "That key is wrong. Ask the service's operator for yours." : null} />
      <button class="primary">Continue</button>
    </form>
  );
}

function Page({ path: [page, ...rest] }: { path: string[] }): JSX.Element {
  if (page === "new") return <JobForm />;
  if (page === "workers") return <Workers />;
  if (page === "jobs") return <JobPage id={rest[0]} />;
  if (page === "compare") return <Comparison ids={rest.slice(0, 2)} />;
  return <JobList cursor={rest.at(0)} />;
}

function Gate({ secret, path, onKey }: { secret: string; path: string[]; onKey: (key: string) => void }): JSX.Element {
  const { value, problem } = useLoaded(secret, ({ api }) => unwrap(api.GET("/v1/access")));
  if (!value) return <Problem text={problem} />;
  return value.allowed ? <Page key={path.join()} path={path} /> : <KeyForm wasWrong={secret !== ""} onKey={onKey} />;
}

function Console(): JSX.Element {
  const [hash, setHash] = useState(location.hash);
  const [key, setKey] = useState(sessionStorage.getItem(STORED_KEY) ?? "");
  const main = useRef<HTMLElement>(null);
  useEffect(() => {
    addEventListener("hashchange", () => {
      setHash(location.hash);
      main.current?.focus({ preventScroll: true });
    });
  }, []);
  const changeKey = (next: string): void => {
    sessionStorage.setItem(STORED_KEY, next);
    setKey(next);
  };
  const session = useMemo((): Session => ({ client: connect(key), key, onRefused: () => changeKey("") }), [key]);
  const path = hash.slice(2).split("/");
  return (
    <SessionContext.Provider value={session}>
      <header>
        <strong>Posterity</strong>
        <nav>
          {Object.entries(LINKS).map(([page, name]) => (
            <a href={`#/${page}`} aria-current={page === path[0] ? "page" : undefined}>
              {name}
            </a>
          ))}
          <a href={`${BASE}docs`}>API</a>
        </nav>
      </header>
      <main ref={main} tabIndex={-1}>
        <Gate key={key} secret={key} path={path} onKey={changeKey} />
      </main>
    </SessionContext.Provider>
  );
}

render(<Console />, document.body);
