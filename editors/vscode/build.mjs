// Bundles the extension and its webviews into `dist`, and the tests into `out`.

import { build } from "esbuild";

const bundle = { bundle: true, target: "es2022", logLevel: "warning" };
const shipped = { ...bundle, outdir: "dist", minify: true };

await Promise.all([
  build({ ...shipped, entryPoints: ["src/extension.ts"], platform: "node", external: ["vscode"] }),
  build({
    ...shipped,
    entryPoints: { chart: "src/webview/chart/main.ts", diagram: "src/webview/diagram/main.ts" },
  }),
  build({
    ...bundle,
    entryPoints: ["test/*.test.ts", "test/screenshots.ts"],
    outdir: "out",
    platform: "node",
    packages: "external",
    sourcemap: "inline",
  }),
]);
