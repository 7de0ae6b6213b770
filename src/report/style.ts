import { Html } from './html.js';

/** No meaning rests on colour alone: marks and cells have words, and boxes differ in their outline. */
export const STYLE = new Html(`
:root { --ink: #1c2430; --soft: #5b6675; --line: #d5dae1; --visible: #dcebfa; --editable: #d6f2dc; --hidden: #eceef1; --partly: #fdf0cd; }
body { font: 15px/1.5 system-ui, sans-serif; color: var(--ink); background: #fff; margin: 0 auto; padding: 1.5rem 2rem; max-width: 76rem; }
h1 { font-size: 1.5rem; margin: 0; }
h2 { font-size: 1.2rem; margin: 2rem 0 .5rem; padding-top: 1rem; border-top: 1px solid var(--line); }
h3 { font-size: 1rem; margin: 1.25rem 0 .4rem; }
code, pre, svg text { font-family: ui-monospace, Menlo, Consolas, "DejaVu Sans Mono", monospace; font-size: 12px; }
a { color: #0b5cad; }
nav a { margin-right: 1rem; }
.note, .text { color: var(--soft); font-size: 13px; }
.graph { overflow: auto; border: 1px solid var(--line); border-radius: 6px; padding: .5rem; }
.graph svg { max-width: 100%; min-width: min(100%, 40rem); height: auto; }
polyline { fill: none; stroke: #8a94a3; marker-end: url(#arrow); }
svg text { text-anchor: middle; dominant-baseline: central; fill: var(--ink); }
g.visible rect { fill: var(--visible); stroke: #3f7fbf; }
g.editable rect { fill: var(--editable); stroke: #23793a; stroke-width: 2.5; }
g.hidden rect { fill: var(--hidden); stroke: none; }
g.hidden text { fill: var(--soft); text-decoration: line-through; }
g.partly rect { stroke-dasharray: 5 3; }
.mark { font-size: 12px; padding: 0 .45em; margin-right: .25em; border-radius: 4px; color: var(--ink); white-space: nowrap; }
.mark.visible { background: var(--visible); }
.mark.editable, td.always { background: var(--editable); }
.mark.hidden { background: var(--hidden); }
.mark.locked { background: var(--partly); }
.mark.partly { outline: 1px dashed var(--soft); }
td.sometimes { background: var(--partly); }
td.never { color: var(--soft); }
table { border-collapse: collapse; width: 100%; }
th, td { border: 1px solid var(--line); padding: .25rem .6rem; text-align: left; vertical-align: top; font-size: 13px; }
td code { white-space: nowrap; margin-right: .5em; }
td + td { width: 5.5rem; }
.tree, .tree ul { list-style: none; margin: 0; padding-left: 1.3rem; }
.tree ul { border-left: 1px solid var(--line); margin-left: .3rem; }
summary { cursor: pointer; }
.is-hidden { color: var(--soft); text-decoration: line-through; }
pre { overflow: auto; counter-reset: line; border: 1px solid var(--line); border-radius: 6px; padding: .5rem 0; }
pre span { display: block; scroll-margin: 30vh; }
pre span::before { counter-increment: line; content: counter(line); display: inline-block; width: 3em; margin-right: 1em; text-align: right; color: var(--soft); }
pre span:target { background: var(--partly); }
`);
