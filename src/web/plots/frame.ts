// What all plots share. Colours are variables of the style sheet, so a plot follows the page into dark mode.
import { type PlotOptions, type ScaleOptions, plot } from "@observablehq/plot";
import { formatTick } from "../../platform/estimates.js";

/** A plot that can be drawn in the browser's document or in one on the server. */
export type Drawing = (document: Document) => Element;

export const GRID = { stroke: "var(--rule)", strokeOpacity: 1, strokeWidth: 0.5 };

export function seriesColour(index: number): string {
  return `var(--series-${(index % 6) + 1})`;
}

export function numberAxis(options: ScaleOptions = {}): ScaleOptions {
  return {
    label: null,
    ticks: 4,
    tickSize: 3,
    tickFormat: formatTick,
    labelArrow: "none",
    labelAnchor: "center",
    ...options,
  };
}

export function drawing(description: string, options: PlotOptions): Drawing {
  return (document) => {
    const svg = plot({ document, className: "plot", ariaLabel: description, ...options });
    // An inline style sheet would break the content security policy.
    svg.querySelector("style")?.remove();
    svg.setAttribute("role", "img");
    return svg;
  };
}
