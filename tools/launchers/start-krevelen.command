#!/bin/sh
exec "$(dirname "$0")/bin/krevelen" app
