import React, { type ReactNode } from "react";
import ReactDom from "react-dom";
import client from "react-dom/client";
import jsxRuntime from "react/jsx-runtime";

// Models still write the way of starting that React 19 has dropped.
const render = (element: ReactNode, container: Element): void => client.createRoot(container).render(element);
const ReactDOM = { ...ReactDom, ...client, render };

Object.assign(__parlor.modules, {
  react: React,
  "react-dom": ReactDOM,
  "react-dom/client": ReactDOM,
  "react/jsx-runtime": jsxRuntime,
});
// They also use hooks that they have not imported.
const hooks = Object.entries(React).filter(([name]) => /^use[A-Z]/.test(name));
Object.assign(globalThis, { React, ReactDOM }, Object.fromEntries(hooks));
