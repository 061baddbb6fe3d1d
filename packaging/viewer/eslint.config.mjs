const names = `addEventListener atob Blob DecompressionStream document Go mdlz onmessage postMessage Response URL
  WebAssembly Worker`.split(/\s+/);
const rules = `eqeqeq no-const-assign no-dupe-keys no-redeclare no-shadow no-undef no-unreachable no-unused-vars no-var
  prefer-const`.split(/\s+/);

export default [
  {
    files: ["**/*.js"],
    languageOptions: { sourceType: "script", globals: Object.fromEntries(names.map((name) => [name, "writable"])) },
    rules: Object.fromEntries(rules.map((rule) => [rule, "error"])),
  },
];
