//! Generators, properties and fuzz targets for lf.
