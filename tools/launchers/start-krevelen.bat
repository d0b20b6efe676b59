@echo off
"%~dp0bin\krevelen.exe" app || pause
