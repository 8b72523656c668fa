cmake_minimum_required(VERSION 3.19)
project(series LANGUAGES C)

find_package(fmsolve 0.1 REQUIRED)
add_executable(series series.c)
target_link_libraries(series PRIVATE fmsolve::fmsolve)
