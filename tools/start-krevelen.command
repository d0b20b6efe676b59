#!/bin/sh
exec "$(dirname "$0")/krevelen" app
