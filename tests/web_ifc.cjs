// Prints, as a line of JSON, what web-ifc draws of an IFC file: node web_ifc.cjs FILE.ifc
const { readFileSync } = require("node:fs");
const { IfcAPI, LogLevel } = require("web-ifc");

function meshOf(api, geometry) {
  const withNormals = api.GetVertexArray(geometry.GetVertexData(), geometry.GetVertexDataSize());
  const triangles = api.GetIndexArray(geometry.GetIndexData(), geometry.GetIndexDataSize());
  return [withNormals, triangles].map((values) => Buffer.from(values.slice().buffer).toString("base64"));
}

async function main(path) {
  const api = new IfcAPI();
  await api.Init();
  api.SetLogLevel(LogLevel.LOG_LEVEL_OFF);
  const model = api.OpenModel(readFileSync(path), { COORDINATE_TO_ORIGIN: false, CIRCLE_SEGMENTS: 24 });
  const [products, meshes] = [{}, {}];
  api.StreamAllMeshes(model, ({ expressID, geometries }) => {
    products[expressID] = Array.from({ length: geometries.size() }, (_, index) => {
      const { color, flatTransformation, geometryExpressID } = geometries.get(index);
      meshes[geometryExpressID] ??= meshOf(api, api.GetGeometry(model, geometryExpressID));
      return { mesh: geometryExpressID, colour: [color.x, color.y, color.z, color.w], matrix: flatTransformation };
    });
  });
  process.stdout.write(`\n${JSON.stringify({ products, meshes })}\n`);
}

main(process.argv[2]);
