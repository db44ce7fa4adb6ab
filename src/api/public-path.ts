// A proxy may serve the API under a path of its own. Pages use relative links, and headers are given that path.
import type { FastifyRequest } from "fastify";
import { invalid } from "../platform/errors.js";
import type { Api } from "./instance.js";

/** Nothing in it can name another host, or end an attribute of a page. */
function cleaned(path: string): string | null {
  return /^(\/[\w~%-][\w.~%-]*)*\/?$/.test(path) ? path.replace(/\/$/, "") : null;
}

export function parseBasePath(text: string): string {
  const path = cleaned(text);
  if (path !== null) return path;
  throw invalid("--base-path", "Give a path such as /posterity, of letters, digits, dots, hyphens and underscores.");
}

/** For a proxy that passes the path on as it is. */
export function withoutBasePath(url: string, basePath: string): string {
  const rest = url.slice(basePath.length);
  if (!url.startsWith(basePath) || !/^($|[/?])/.test(rest)) return url;
  return rest.startsWith("/") ? rest : `/${rest}`;
}

export function publicPath({ headers, server }: FastifyRequest): string {
  const forwarded = headers["x-forwarded-prefix"];
  return (typeof forwarded === "string" && cleaned(forwarded)) || server.basePath;
}

export function honourPublicPath(api: Api, basePath: string): void {
  api.decorate("basePath", basePath);
  api.addHook("onSend", (request, reply, payload, done) => {
    const location = reply.getHeader("location");
    if (typeof location === "string" && location.startsWith("/"))
      void reply.header("location", publicPath(request) + location);
    const route = request.routeOptions.url;
    if (typeof payload === "string" && route === "/docs") return done(null, payload.replaceAll('="/docs/', '="docs/'));
    // The console's own address may lack its last slash, and a relative link would then leave the path.
    if (route === "/" && reply.statusCode === 200 && publicPath(request))
      return done(null, String(payload).replaceAll('="console/', `="${publicPath(request)}/console/`));
    done(null, payload);
  });
}
