/** @type {import("next").NextConfig} */
const config = {
  poweredByHeader: false,
  images: { unoptimized: true },
  // `npm run typecheck` does this; repeating it here would slow every user's first start.
  typescript: { ignoreBuildErrors: true },
  turbopack: { root: import.meta.dirname },
  // Source maps of the server would triple the size of the package.
  experimental: { turbopackSourceMaps: false, cpus: 1 },
};

export default config;
