# Most of HiGHS's build time goes on parsing the same headers for each of its files, so they are compiled in batches.
set(CMAKE_UNITY_BUILD ON)
set(CMAKE_UNITY_BUILD_BATCH_SIZE 24)
